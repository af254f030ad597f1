'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { cachedSecret } from '@/lib/browser/cache';
import { pageApi } from '@/lib/browser/instance';
import { lockEveryTab } from '@/lib/browser/lock';
import { Inbox } from '@/lib/client/receiver/inbox';
import { type InboxCode, readInboxCode } from '@/lib/core/transfer/inbox';
import { Actions, Button } from '../ui/button';
import { Form, TextField } from '../ui/fields';
import { Card, ViewHeading } from '../ui/layout';
import { ErrorNotice, Waiting } from '../ui/notice';
import { useAction } from '../ui/use-action';
import { useLoaded } from '../ui/use-loaded';
import { useTexts } from '../ui/use-texts';
import { InboxView } from './inbox-view';
import { SetUp, setUpProgress } from './set-up';

const keptCode = cachedSecret<InboxCode>('inbox');

function resume(): Promise<Inbox | undefined> {
  const code = keptCode.get();
  return code ? Inbox.open(pageApi(), code) : Promise.resolve(undefined);
}

export function ReceivePage({ practice }: { practice: boolean }): ReactNode {
  useTexts();
  const t = useTranslations('transfer.receive');
  const common = useTranslations('common');
  const { settled, value: inbox, error: lost, reload } = useLoaded(resume);
  const [starting, setStarting] = useState(() => setUpProgress.get() !== undefined);
  const start = (): void => {
    setUpProgress.set({});
    setStarting(true);
  };
  const [typed, setTyped] = useState('');
  const { busy, error, run } = useAction();
  const enter = (code: InboxCode): void => {
    keptCode.set(code);
    reload();
  };
  const unlock = async (): Promise<void> => {
    const code = readInboxCode(typed);
    await Inbox.open(pageApi(), code);
    enter(code);
  };
  const close = (): void => {
    lockEveryTab();
    setStarting(false);
    setTyped('');
    reload();
  };

  if (!settled) return <Waiting>{common('loading')}</Waiting>;
  if (inbox) return <InboxView inbox={inbox} onClose={close} />;
  if (starting) return <SetUp practice={practice} onMade={enter} />;
  return (
    <div className="prose stack">
      <ViewHeading above={t('eyebrow')}>{t('title')}</ViewHeading>
      <p className="lead">{t('lead')}</p>
      <Button look="primary" onClick={start}>
        {t('start')}
      </Button>
      <Card title={t('openTitle')}>
        <Form onSubmit={() => run(unlock)}>
          <ErrorNotice error={error ?? lost} />
          <TextField
            id="inbox-code"
            autoComplete="off"
            label={t('code')}
            hint={t('codeHint')}
            value={typed}
            onChange={setTyped}
          />
          <Actions>
            <Button type="submit" busy={busy}>
              {t('open')}
            </Button>
          </Actions>
        </Form>
      </Card>
    </div>
  );
}

import { useRouter } from 'next/navigation';
import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import { type Preview, previewOf } from '@/lib/client/person/request/preview';
import type { SignedLetter, UnsentRequest } from '@/lib/client/person/request/unsent-request';
import type { WaitingRequest } from '@/lib/client/person/request/waiting-request';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { isHandbackError } from '@/lib/core/errors';
import { Actions, Button } from '../../ui/button';
import { ViewHeading } from '../../ui/layout';
import { ErrorNotice, Waiting } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { useFormats } from '../../ui/use-formats';
import { useLoaded } from '../../ui/use-loaded';
import { useTexts } from '../../ui/use-texts';
import { finishDraft } from '../request/saved-draft';
import { StepBar } from '../request/steps';
import { EidCard } from './eid-card';
import { SignatureCard } from './signature-card';
import { DeleteWaiting, revise } from './waiting-actions';
import { WalletCard } from './wallet-card';

interface Props {
  readonly unsent: UnsentRequest;
  readonly waiting: WaitingRequest;
  readonly instance: InstanceDescription;
  readonly failure?: unknown;
}

export function IdentitySteps({ unsent, waiting, instance, failure }: Props): ReactNode {
  const t = useTranslations('identity');
  const { time } = useFormats();
  const texts = useTexts();
  const router = useRouter();
  const { busy, error, run } = useAction();
  const [earlier, setEarlier] = useState(failure);
  const [leaving, setLeaving] = useState(false);
  const { statement } = unsent.hashed;

  const first = useLoaded(useCallback(() => previewOf(unsent, undefined, texts), [unsent, texts]));
  const [latest, setLatest] = useState<Preview>();
  const preview = latest ?? first.value;
  const onChange = useCallback(
    async (ownFile?: SignedLetter): Promise<void> => {
      setEarlier(undefined);
      setLatest(await previewOf(unsent, ownFile, texts));
    },
    [unsent, texts],
  );
  const leaveFor = (path: string, work: () => Promise<void>): void =>
    run(async () => {
      setEarlier(undefined);
      await work();
      setLeaving(true);
      router.push(path);
    });
  const send = (): void =>
    leaveFor(`/cases#${statement.case}`, async () => {
      await unsent.send(preview?.signed, texts.language);
      finishDraft(statement);
    });
  const edit = (step: string): void =>
    leaveFor(`/request#${step}`, () => revise(unsent.tools.vault, waiting));

  const working = busy || leaving;
  const signing = preview?.progress.remote && !preview.signed;
  const problem = error ?? earlier;
  const stale = isHandbackError(problem, 'statement-stale', 'mailbox-unconfirmed');
  return (
    <div className="prose stack">
      <StepBar current="send" />
      <ViewHeading above={t('to', { company: statement.controller.name })}>
        {t('title')}
      </ViewHeading>
      <p>{t('lead')}</p>
      <ErrorNotice error={problem ?? first.error}>
        {isHandbackError(problem, 'eid-name') && (
          <Button onClick={() => edit('you')}>{t('changeName')}</Button>
        )}
        {stale && <Button onClick={() => edit('review')}>{t('startAgain')}</Button>}
      </ErrorNotice>
      {!first.settled && <Waiting>{t('loading')}</Waiting>}
      {preview && (
        <>
          <WalletCard {...{ unsent, instance, preview, onChange }} />
          <EidCard {...{ unsent, instance, preview, onChange }} />
          <SignatureCard {...{ unsent, instance, preview, onChange }} />
          <p className="hint">
            {t('sendBy', {
              time: time(waiting.sendBy),
            })}
          </p>
        </>
      )}
      <Actions>
        {preview && (
          <Button look={signing ? 'secondary' : 'primary'} busy={working} onClick={send}>
            {statement.channel
              ? t('finishOwn')
              : t(!signing && (preview.signed ?? preview.proven.eid) ? 'send' : 'sendWithout')}
          </Button>
        )}
        <Button look="link" busy={working} onClick={() => edit('review')}>
          {t('back')}
        </Button>
        <DeleteWaiting vault={unsent.tools.vault} waiting={waiting} />
      </Actions>
      {working && <Waiting>{t('working')}</Waiting>}
    </div>
  );
}

import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { download } from '@/lib/browser/download';
import type { StoredCase } from '@/lib/client/person/case/stored-case';
import { unreadEvidence } from '@/lib/client/person/case/unread-evidence';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { SECOND } from '@/lib/core/time';
import { Button } from '../../ui/button';
import { Card, Facts, ViewHeading } from '../../ui/layout';
import { ErrorNotice, Notice, Waiting } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { fragmentLink } from '../../ui/use-fragment';
import { DeleteCase, ExportKey } from './request-card';
import { useLiveCase } from './use-live-case';
import { useStandingText } from './use-standing-text';

interface Props {
  readonly stored: StoredCase;
  readonly instance: InstanceDescription;
}

/**
 * The page of a case whose statement this version cannot read. The person can export it and delete
 * it.
 */
export function UnreadCaseView({
  stored,
  instance,
  onDeleted,
}: Props & { onDeleted: () => void }): ReactNode {
  const t = useTranslations('cases');
  const newer = useTranslations('ownData.moved');
  const live = useLiveCase(stored, instance, 8 * SECOND);
  const described = useStandingText(stored, live);
  return (
    <div className="prose stack">
      <a className="no-print" {...fragmentLink('')}>
        {t('all')}
      </a>
      <ViewHeading above={t('yourRequestTo')}>{stored.name}</ViewHeading>
      {!described && <Waiting>{t('loading')}</Waiting>}
      <div role="status">
        {described && (
          <Notice tone={described.tone} title={described.headline}>
            <p>{described.next}</p>
            {live.standing === 'unsent' && stored.outline && <p>{newer('unreadable')}</p>}
            {live.standing === 'unsupported' && (
              <SaveUnreadEvidence stored={stored} instance={instance} />
            )}
          </Notice>
        )}
      </div>
      {live.standing === 'unreadable' && <ErrorNotice error={live.error} />}
      <Card title={t('request.title')}>
        <Facts facts={[[t('request.reference'), stored.entry.id]]} />
        <ExportKey stored={stored} />
        <DeleteCase onConfirm={() => stored.delete().then(onDeleted)} />
      </Card>
    </div>
  );
}

export function SaveUnreadEvidence({ stored, instance }: Props): ReactNode {
  const t = useTranslations('cases.other');
  const { busy, error, run } = useAction();
  const save = async (): Promise<void> =>
    download(`evidence-${stored.entry.id}.zip`, await unreadEvidence(stored, instance));
  return (
    <>
      <ErrorNotice error={error} />
      <Button busy={busy} onClick={() => run(save)}>
        {t('evidence')}
      </Button>
    </>
  );
}

import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { session } from '@/lib/browser/visitor';
import { Button } from '../../ui/button';
import { Notice } from '../../ui/notice';
import { shelvedCompanies, unshelve } from './saved-draft';
import type { RequestBatch } from './use-batch';

/**
 * The notices of the wizard's first step. They say where the draft came from, and whose vault the
 * request will go into.
 */
export function StartNotices({
  batch,
  onUnlock,
}: {
  batch: RequestBatch;
  onUnlock: () => void;
}): ReactNode {
  const t = useTranslations('request');
  const { supersedes, receiver } = batch.draft;
  const unlocked = session.get();
  const shelved = shelvedCompanies();
  const goBack = (): void => {
    unshelve();
    batch.reload();
  };
  return (
    <>
      {unlocked?.profile && (
        <p className="hint">{t('returning.unlocked', { name: unlocked.profile.name })}</p>
      )}
      {!unlocked && (
        <p className="hint">
          {t('returning.offer')}{' '}
          <Button look="link" onClick={onUnlock}>
            {t('returning.unlock')}
          </Button>
        </p>
      )}
      {supersedes && (
        <Notice>
          <p>{t('correcting', { reference: supersedes })}</p>
          <Button look="link" onClick={() => batch.edit({ supersedes: undefined })}>
            {t('notCorrecting')}
          </Button>
        </Notice>
      )}
      {shelved.length > 0 && (
        <Notice>
          <p>{t('shelved.kept', { companies: shelved.join(', ') })}</p>
          <Button look="link" onClick={goBack}>
            {t('shelved.back')}
          </Button>
        </Notice>
      )}
      {receiver && <Notice>{t('company.forReceiver', { name: receiver.name })}</Notice>}
    </>
  );
}

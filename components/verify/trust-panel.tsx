import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { Trust } from '@/lib/core/verify/trust';
import { Actions, Button } from '../ui/button';
import { Card } from '../ui/layout';
import { LedgerInputs } from './steps-to-valid';
import { type Adding, FetchedTrust, type SiteHelp, TrustFile } from './trust-inputs';

interface Props extends Adding, SiteHelp {
  readonly trust: Trust;
  /**
   * The heights of Bitcoin blocks whose headers would confirm more stamps. It is empty while
   * `StepsToValid` asks for them.
   */
  readonly blocksWanted: readonly number[];
  readonly onReset?: () => void;
}

/** Summarises what the reader trusts, and lets them add more than the verdict needs. */
export function TrustPanel({
  trust,
  blocksWanted,
  lookUp,
  siteLists,
  onAdd,
  onReset,
}: Props): ReactNode {
  const t = useTranslations('verify.trust');
  return (
    <div className="no-print">
      <Card title={t('title')}>
        <p>{t('lead')}</p>
        <p className="hint" role="status">
          {t('now', {
            keys: trust.instances.length,
            certificates: trust.authorities.length,
            headers: trust.headers.length,
            lists: trust.lists.length,
            providers: trust.providerKeys.length,
          })}
        </p>
        <p>{t('lists')}</p>
        <Actions>
          <TrustFile label={t('addFile')} onAdd={onAdd} />
          {siteLists && trust.lists.length === 0 && (
            <FetchedTrust label={t('siteLists')} fetch={siteLists} onAdd={onAdd} />
          )}
          {onReset && (
            <Button look="link" onClick={onReset}>
              {t('reset')}
            </Button>
          )}
        </Actions>
        {blocksWanted.length > 0 && (
          <LedgerInputs heights={blocksWanted} lookUp={lookUp} onAdd={onAdd} />
        )}
      </Card>
    </div>
  );
}

import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { HashedStatement } from '@/lib/core/request/statement';
import { printFingerprint } from '@/lib/core/text/line';
import { Details, Facts } from '../ui/layout';

export function TechnicalDetails({
  request,
  children,
}: {
  request: HashedStatement;
  children?: ReactNode;
}): ReactNode {
  const t = useTranslations('common.technical');
  const { statement, hash } = request;
  return (
    <Details summary={t('title')}>
      <Facts
        facts={[
          [t('reference'), statement.case],
          [t('caseKey'), printFingerprint(statement.recipients[0].fingerprint)],
          [t('instanceKey'), printFingerprint(statement.instanceKey)],
          [t('statement'), printFingerprint(hash)],
          [t('encryption'), t('encryptionValue')],
        ]}
      />
      {children}
    </Details>
  );
}

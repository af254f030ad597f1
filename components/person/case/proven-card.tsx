import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import { ownIdentity } from '@/lib/client/person/case/own-identity';
import { accountChecksIn, isSigned } from '@/lib/core/identity/account-check';
import { fullName } from '@/lib/core/identity/name';
import { IconList } from '../../ui/icon';
import { Card } from '../../ui/layout';
import { useLoaded } from '../../ui/use-loaded';
import { useTexts } from '../../ui/use-texts';
import type { CaseProps } from './case-props';

/** Shows what the sent letter proves about the person, by the same checks as the company's page. */
export function ProvenCard({ own, instance, record }: CaseProps): ReactNode {
  const t = useTranslations('cases.proven');
  const texts = useTexts();
  // The letter never changes, so check it only once, with the first record.
  const [first] = useState(record);
  const { value, error } = useLoaded(
    useCallback(() => ownIdentity(own, instance, first), [own, instance, first]),
  );
  if (!value)
    return (
      error !== undefined && (
        <Card title={t('title')}>
          <p>{t('failed')}</p>
        </Card>
      )
    );

  const { proven, eid, signature } = value;
  const check = accountChecksIn(record.chain.events).at(-1);
  const items = [
    t('mailbox', { address: proven.mailbox.address }),
    proven.passkey && t('passkey'),
    eid &&
      t('eid', {
        name: fullName(eid.person),
        provider: eid.provider,
        level: texts.terms(`levels.${eid.level}`),
      }),
    signature && t('signature', { name: signature.signer.name }),
    check && isSigned(check, record.entries) && t('account'),
  ].filter((item) => typeof item === 'string');
  return (
    <Card title={t('title')}>
      <IconList icon="yes" items={items} />
      {!eid && !signature && <p className="hint">{t('noName')}</p>}
    </Card>
  );
}

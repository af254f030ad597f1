import Link from 'next/link';
import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { StoredCase } from '@/lib/client/person/case/stored-case';
import { allCasesIn } from '@/lib/client/person/case/vault-cases';
import { waitingIn, type WaitingRequest } from '@/lib/client/person/request/waiting-request';
import type { Vault } from '@/lib/client/person/vault/vault';
import { RETURN_PATH } from '@/lib/core/api/identity-endpoints';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { SECOND } from '@/lib/core/time';
import { Notice, Tag } from '../../ui/notice';
import { useFormats } from '../../ui/use-formats';
import { fragmentLink } from '../../ui/use-fragment';
import { useServerTime } from '../../ui/use-server-time';
import { useLiveCase } from '../case/use-live-case';
import { useStandingText } from '../case/use-standing-text';

/** Each row makes its own API call, so the list polls less often than the page of one case. */
const INTERVAL = 20 * SECOND;

export function CaseList({
  vault,
  instance,
}: {
  vault: Vault;
  instance: InstanceDescription;
}): ReactNode {
  const t = useTranslations('cases');
  const now = useServerTime(instance);
  const cases = allCasesIn(vault);
  const waiting = waitingIn(vault).filter(({ statement }) =>
    cases.every(({ entry }) => entry.id !== statement.case),
  );
  if (cases.length + waiting.length === 0)
    return !vault.document.moved?.length && <Notice>{t('empty')}</Notice>;
  return (
    <ul className="plain stack tight">
      {waiting.map((one) => (
        <WaitingRow key={one.statement.case} {...one} now={now} />
      ))}
      {cases.map((stored) => (
        <Row key={stored.entry.id} stored={stored} instance={instance} />
      ))}
    </ul>
  );
}

function WaitingRow({ statement, sendBy, now }: WaitingRequest & { now: string }): ReactNode {
  const t = useTranslations('cases.unsent');
  const { time } = useFormats();
  const expired = sendBy < now;
  return (
    <li>
      <Link className="card case-row" href={`${RETURN_PATH}#${statement.case}`} prefetch={false}>
        <span className="spread">
          <strong>{statement.controller.name}</strong>
          <Tag tone="warn">{t(expired ? 'expiredTag' : 'tag')}</Tag>
        </span>
        <span>{t(expired ? 'expired' : 'headline')}</span>
        {!expired && <span className="hint">{t('sendBy', { time: time(sendBy) })}</span>}
      </Link>
    </li>
  );
}

function Row({
  stored,
  instance,
}: {
  stored: StoredCase;
  instance: InstanceDescription;
}): ReactNode {
  const t = useTranslations('cases');
  const { day } = useFormats();
  const described = useStandingText(stored, useLiveCase(stored, instance, INTERVAL));
  return (
    <li>
      <a className="card case-row" {...fragmentLink(stored.entry.id)}>
        <span className="spread">
          <strong>{stored.name}</strong>
          {described && <Tag tone={described.tone}>{described.tag}</Tag>}
        </span>
        <span>
          {described ? [described.headline, described.dataToo].join(' ').trim() : t('loading')}
        </span>
        {stored.outline && (
          <span className="hint">{t('requested', { day: day(stored.outline.time) })}</span>
        )}
      </a>
    </li>
  );
}

import type { ResponseOf } from '@/lib/core/api/endpoints';
import type { InstanceDescription } from '@/lib/core/api/instance';
import type { Bytes } from '@/lib/core/bytes';
import { dayIn } from '@/lib/core/deadline/day';
import { type Deadline, deadline } from '@/lib/core/deadline/deadline';
import { ensure } from '@/lib/core/errors';
import { type CaseState, caseState } from '@/lib/core/events/case-state';
import { type Chain, verifyChain } from '@/lib/core/events/chain';
import { sha256 } from '@/lib/core/keys/hash';
import { instanceFingerprint } from '@/lib/core/keys/instance-key';
import type { LinkKeys } from '@/lib/core/keys/link';
import type { AccessToken, OwnerToken } from '@/lib/core/keys/token';
import type { HashedStatement } from '@/lib/core/request/statement';
import { openLetter } from '@/lib/core/request/stored-letter';
import type { Api } from './api';

/** What the server holds about a case, with its chain verified against the statement. */
export interface CaseRecord extends Pick<ResponseOf<'readCase'>, 'deliveries' | 'expiresAt'> {
  readonly chain: Chain;
  readonly state: CaseState;
  /** None runs before the mail is out, or after a bounce. */
  readonly deadline?: Deadline;
  readonly overdue: boolean;
  /** `.ots` proofs by the SHA-256 of what they stamp. One that no calendar has given is absent. */
  readonly stamps: ReadonlyMap<string, Bytes>;
}

export async function fetchRecord(
  api: Api,
  instance: InstanceDescription,
  hashed: HashedStatement,
  token: AccessToken | OwnerToken,
): Promise<CaseRecord> {
  ensure(
    hashed.statement.instanceKey === (await instanceFingerprint(instance.key)),
    'instance-key-wrong',
  );
  const { stamps, deliveries, expiresAt, ...signed } = await api.call('readCase', {
    case: hashed.statement.case,
    token,
  });
  const chain = await verifyChain(signed, hashed, instance.key);
  const state = caseState(chain.events);
  const { country } = hashed.statement.controller;
  const { holidaysOf } = await import('@/lib/core/deadline/holidays');
  const due = state.sentAt
    ? deadline(dayIn(country, new Date(state.sentAt)), holidaysOf(country))
    : undefined;
  return {
    chain,
    state,
    deadline: due,
    overdue:
      state.stage === 'waiting' &&
      due !== undefined &&
      dayIn(country, new Date(chain.asOf)) > due.lastDay,
    stamps: new Map(stamps.flatMap(({ digest, proof }) => (proof ? [[digest, proof]] : []))),
    deliveries,
    expiresAt,
  };
}

export async function fetchLetter(api: Api, caseId: string, link: LinkKeys): Promise<Bytes> {
  return openLetter(
    link,
    caseId,
    await api.call('readLetter', { case: caseId, token: link.accessToken }),
  );
}

export function ensureAttested(letter: Bytes, { chain }: CaseRecord): void {
  ensure(sha256(letter) === chain.created.facts.letter, 'letter-mismatch');
}

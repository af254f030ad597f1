import { decodeProtectedHeader } from 'jose';
import type { ResponseOf } from '@/lib/core/api/endpoints';
import type { InstanceDescription } from '@/lib/core/api/instance';
import type { Bytes } from '@/lib/core/bytes';
import { ensure, failingAs } from '@/lib/core/errors';
import { type CaseState, caseState } from '@/lib/core/events/case-state';
import { type Chain, type Linked, verifyChain } from '@/lib/core/events/chain';
import { type CaseEvent, commitmentsOf, type PartName } from '@/lib/core/events/event';
import type { OpenedEvent } from '@/lib/core/events/opened-event';
import type { Opening, Openings } from '@/lib/core/events/part';
import { type AccountCheck, awaitedCheck } from '@/lib/core/identity/account-check';
import { isInLineage } from '@/lib/core/keys/instance-key';
import type { LinkKeys } from '@/lib/core/keys/link';
import type { AccessToken, OwnerToken } from '@/lib/core/keys/token';
import type { HashedStatement } from '@/lib/core/request/statement';
import { openLetter } from '@/lib/core/request/stored-letter';
import type { Stamps } from '@/lib/core/timestamp/stamps';
import { allWithFaultsFirst } from '@/lib/core/unknown-content';
import type { Api } from '../transport/api';

/** What the server holds about a case, with its chain verified against the statement. */
export interface CaseRecord extends Pick<ResponseOf<'readCase'>, 'deliveries' | 'expiresAt'> {
  readonly chain: Chain;
  /** One opened event for each event of the chain. */
  readonly entries: readonly OpenedEvent[];
  readonly state: CaseState;
  /** The account check whose code the person can still enter. */
  readonly awaitedCheck?: AccountCheck;
  readonly frozen: boolean;
  /** The stamps, keyed by the SHA-256 of the stamped file. */
  readonly stamps: ReadonlyMap<string, Stamps>;
}

export async function fetchRecord(
  api: Api,
  instance: InstanceDescription,
  hashed: HashedStatement,
  token: AccessToken | OwnerToken,
  entryOf: (event: Linked) => Promise<OpenedEvent>,
): Promise<CaseRecord> {
  const held = await api.call('readCase', { case: hashed.statement.case, token });
  await followRotation(api, instance, held.head);
  return recordOf(held, instance, hashed, entryOf);
}

/**
 * Updates `instance` in place if `jws` was signed by an unknown key, and the instance's current key
 * is a successor of the known one. That happens when a page stays open while the instance rotates
 * its key.
 */
export async function followRotation(
  api: Api,
  instance: InstanceDescription,
  jws: string,
): Promise<void> {
  const { kid = '' } = await failingAs('event-invalid', () => decodeProtectedHeader(jws));
  if (await isInLineage(instance.key, kid)) return;
  const { key, fingerprint } = await api.call('describeInstance', {});
  if (await isInLineage(key, instance.fingerprint)) Object.assign(instance, { key, fingerprint });
}

export async function recordOf(
  { stamps, deliveries, expiresAt, ...signed }: ResponseOf<'readCase'>,
  instance: InstanceDescription,
  hashed: HashedStatement,
  entryOf: (event: Linked) => Promise<OpenedEvent>,
): Promise<CaseRecord> {
  const { statement } = hashed;
  ensure(await isInLineage(instance.key, statement.instanceKey), 'instance-key-wrong');
  const { holidaysOf } = await import('@/lib/core/deadline/holidays');
  const chain = await verifyChain(signed, hashed, instance.key);
  const entries = await allWithFaultsFirst(chain.events.map(entryOf));
  return {
    chain,
    entries,
    frozen:
      chain.events.findLast(({ type }) => type === 'frozen' || type === 'thawed')?.type ===
      'frozen',
    awaitedCheck: awaitedCheck(chain.events),
    state: caseState(entries, {
      country: statement.controller.country,
      asOf: chain.asOf,
      holidaysOf,
    }),
    stamps: stampsByDigest(stamps),
    deliveries,
    expiresAt,
  };
}

export const stampsByDigest = (stamps: ResponseOf<'readCase'>['stamps']): CaseRecord['stamps'] =>
  new Map(stamps.map(({ digest, ...found }) => [digest, found]));

/**
 * The errors which mean that a part from the company is unusable. Unknown content is one of them:
 * if it made the whole case unsupported, any company could stop its own deadline with one message.
 */
export const UNUSABLE_PART = [
  'part-mismatch',
  'wrong-key',
  'message-invalid',
  'message-foreign',
  'manifest-invalid',
  'manifest-foreign',
  'unsupported',
] as const;

/** Opens those of the named parts that the event has. */
export async function openParts(
  event: CaseEvent,
  open: (commitment: string) => Promise<Opening>,
  ...names: PartName[]
): Promise<Openings> {
  const openings: Openings = {};
  for (const name of names) {
    const commitment = commitmentsOf(event)[name];
    if (commitment) openings[name] = await open(commitment);
  }
  return openings;
}

export async function fetchLetter(
  api: Api,
  caseId: string,
  link: LinkKeys,
  token: AccessToken | OwnerToken = link.accessToken,
): Promise<Bytes> {
  return openLetter(link, caseId, await api.call('readLetter', { case: caseId, token }));
}

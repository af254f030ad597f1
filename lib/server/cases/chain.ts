import { decodeJwt } from 'jose';
import { ensure, HandbackError } from '@/lib/core/errors';
import { HEAD, type SignedChain } from '@/lib/core/events/chain';
import {
  type CaseEvent,
  commitmentsOf,
  EVENT,
  type EventContent,
  type EventType,
} from '@/lib/core/events/event';
import { isFromCompany, isOneOf, LETTER_TYPES } from '@/lib/core/events/message';
import type { SealedPart } from '@/lib/core/events/part';
import { sha256 } from '@/lib/core/keys/hash';
import { after, DAY, toInstant } from '@/lib/core/time';
import { existingCase } from '../access/callers';
import type { Context } from '../context';
import { newJob } from '../jobs/job';
import type { Change } from '../store/store';

export interface Appended {
  readonly jws: string;
  readonly seq: number;
  readonly time: Date;
}

/** Signs an event for one place in a chain, and gives the changes that store and stamp it. */
export async function signEvent(
  context: Context,
  place: Pick<CaseEvent, 'case' | 'seq' | 'prev'>,
  content: EventContent,
): Promise<Appended & { changes: Change[] }> {
  const { case: caseId, seq } = place;
  const time = context.now();
  const { practice } = context.config;
  const jws = await context.keys.signer.sign(EVENT, {
    v: 1,
    ...place,
    time: toInstant(time),
    practice,
    ...content,
  });
  const changes: Change[] = [
    { do: 'add-event', row: { caseId, seq, jws } },
    { do: 'keep-case', id: caseId, expiresAt: caseExpiry(context) },
    ...(await requestStamp(context, caseId, sha256(jws))),
  ];
  return { jws, seq, time, changes };
}

/** The person's notes and the fate of a mail that was already on its way are still recorded. */
const isStoppedByFreeze = (type: EventType): boolean =>
  isFromCompany(type) || isOneOf([...LETTER_TYPES, 'forwarded', 'decided'], type);

/**
 * Adds an event in one transaction with the changes that belong to it. If another writer took its
 * place, it is signed again for the next. If one of the other changes conflicts, it is refused.
 */
export async function appendEvent(
  context: Context,
  caseId: string,
  content: EventContent,
  alongside: (event: Appended) => Change[] | Promise<Change[]>,
): Promise<Appended> {
  for (let tried = -1; ;) {
    const events = await context.store.events(caseId);
    const last = events.at(-1);
    if (last === undefined || events.length === tried) {
      await existingCase(context, caseId);
      throw new HandbackError('conflict');
    }
    tried = events.length;
    // After the events, so that a freeze which this misses takes this event's place.
    const { frozenAt } = await existingCase(context, caseId);
    ensure(!frozenAt || !isStoppedByFreeze(content.type), 'case-frozen');
    const event = await signEvent(
      context,
      { case: caseId, seq: events.length, prev: sha256(last) },
      content,
    );
    if (await context.store.apply(...event.changes, ...(await alongside(event)))) return event;
  }
}

export async function signedChain(
  context: Context,
  caseId: string,
): Promise<SignedChain & { events: string[] }> {
  // Read before the events, so that the head never claims a time at which there were more.
  const time = toInstant(context.now());
  const events = await context.store.events(caseId);
  const last = events.at(-1);
  if (last === undefined) throw new HandbackError('case-deleted');
  const head = await context.keys.signer.sign(HEAD, {
    v: 1,
    case: caseId,
    seq: events.length - 1,
    hash: sha256(last),
    time,
  });
  return { events, head };
}

/** The instance's own events, read from its own database without checking their signatures. */
export const history = async ({ store }: Context, caseId: string): Promise<CaseEvent[]> =>
  (await store.events(caseId)).map((jws) => EVENT.schema.parse(decodeJwt(jws)));

/** The event that holds this message already, when a client repeats a call whose answer it lost. */
export async function recorded(
  context: Context,
  caseId: string,
  commitment: string,
): Promise<string | undefined> {
  const seq = (await history(context, caseId)).findIndex(
    (event) => commitmentsOf(event)['message.json'] === commitment,
  );
  return (await context.store.events(caseId))[seq];
}

export const caseExpiry = ({ now, config }: Context): Date =>
  after(now(), config.retention.caseDays * DAY);

export const keepPart = (
  caseId: string,
  { commitment, sealed }: Omit<SealedPart, 'opening'>,
): Change => ({
  do: 'put-part',
  row: { caseId, name: commitment, sealed },
});

export const requestStamp = async (
  context: Context,
  caseId: string,
  digest: string,
): Promise<Change[]> => [
  { do: 'put-stamp', row: { caseId, digest } },
  ...(context.config.timestampAuthority
    ? [await newJob(context, 'token', { caseId, digest }, caseId)]
    : []),
];

/** The name of a part's second copy, which the link opens. */
export const forLink = (commitment: string): string => `link-${commitment}`;

/** A company names its own part, and must not be able to take the name of one that the server seals. */
export const fromCompany = (commitment: string): string => `company-${commitment}`;

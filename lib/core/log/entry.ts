import * as z from 'zod';
import type { Authority } from '../complaint/authorities';
import { newId } from '../keys/printed-code';
import { answererOf, destinationOf, hostOf } from '../request/answerer';
import type { Statement } from '../request/statement';
import { id, instant } from '../schema';
import type { ReceiverRecord } from '../transfer/receiver';
import { LOG_TYPES, type LogType } from './log-types';

const text = z.string().max(1000);
const texts = z.array(text).max(100);

/**
 * One transaction in the person's log. An entry is self-contained, because it outlives its case and
 * its instance.
 */
export const logEntry = z.looseObject({
  /** Identifies the entry, so that it is not added twice. */
  id: text.optional(),
  time: instant,
  type: z.string().max(100),
  case: id.optional(),
  party: z
    .looseObject({
      name: text,
      contact: texts,
      identifier: text.optional(),
      country: text.optional(),
    })
    .optional(),
  /**
   * What was asked for: a request's categories, which can include `all` and `access`, or the names
   * of the claims that a wallet was asked for.
   */
  asked: texts.optional(),
  received: texts.optional(),
  /** The SHA-256 of what was signed. */
  document: text.optional(),
  /** What happened, in the language that was in use when it was logged. */
  detail: text.optional(),
  /** Why the transaction failed, if it did: our error message, or the other party's words. */
  failure: text.optional(),
});

export type LogEntry = z.infer<typeof logEntry>;
export type NewEntry = Pick<
  LogEntry,
  'id' | 'case' | 'party' | 'asked' | 'received' | 'document' | 'detail' | 'failure'
> & {
  readonly type: LogType;
  readonly time?: string;
};

/** Maps the types of bare entries, which hold only a time and a case, to log types. */
const BARE: Partial<Record<string, LogType>> = {
  'request-signed': 'request',
  'complaint-filed': 'complaint',
  'case-deleted': 'deletion',
  'delivery-erased': 'deletion',
  'case-frozen': 'freeze',
  'case-thawed': 'freeze',
};

export const typeOf = ({ type }: LogEntry): LogType =>
  LOG_TYPES.find((known) => known === type) ??
  (Object.hasOwn(BARE, type) ? BARE[type] : undefined) ??
  'other';

export const idOf = (entry: LogEntry): string =>
  entry.id ?? [entry.time, entry.type, entry.case].join('.');

export const aboutCase = (statement: Statement): Pick<NewEntry, 'case' | 'party'> => ({
  case: statement.case,
  party: {
    name: statement.controller.name,
    contact: [destinationOf(statement).slice(0, 1000)],
    identifier: hostOf(answererOf(statement)),
    country: statement.controller.country,
  },
});

export const authorityParty = ({
  id: code,
  name,
  email,
  source,
}: Authority): LogEntry['party'] => ({
  name,
  contact: [email ?? source],
  country: code.slice(0, 2).toUpperCase(),
});

export const receiverParty = ({
  name,
  address,
  fingerprint,
}: Omit<ReceiverRecord, 'v'>): LogEntry['party'] => ({
  name,
  contact: [address],
  identifier: fingerprint,
});

/**
 * Adds the entries that `log` does not yet have, and sorts it by time. It changes `log` in place.
 */
export function append(
  log: LogEntry[],
  entries: readonly (NewEntry | LogEntry)[],
  now: string,
): void {
  const known = new Set(log.map(idOf));
  for (const entry of entries) {
    // Validate before adding, because one invalid entry would make the whole vault unreadable.
    const added = logEntry.parse({ ...entry, time: entry.time ?? now, id: entry.id ?? newId() });
    if (!known.has(idOf(added))) log.push(added);
    known.add(idOf(added));
  }
  log.sort((a, b) => a.time.localeCompare(b.time));
}

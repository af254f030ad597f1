import type { InstanceDescription } from '@/lib/core/api/instance';
import { authorityById } from '@/lib/core/complaint/authorities';
import { readManifest } from '@/lib/core/delivery/manifest';
import { isDefinite, isHandbackError } from '@/lib/core/errors';
import { chronology, type ChronologyRow } from '@/lib/core/events/chronology';
import type { CaseEvent, EventType } from '@/lib/core/events/event';
import { isFromCompany, isOneOf, LETTER_TYPES } from '@/lib/core/events/message';
import { guessCategories } from '@/lib/core/inspect/categories';
import { formatByName } from '@/lib/core/inspect/format';
import { sha256 } from '@/lib/core/keys/hash';
import {
  aboutCase,
  authorityParty,
  idOf,
  type LogType,
  type NewEntry,
  receiverParty,
} from '@/lib/core/log/entry';
import type { Texts } from '@/lib/core/text/texts';
import { carriesData } from '@/lib/core/transfer/transfer';
import type { CaseRecord } from './case-record';
import { manifestOrNothing } from './evidence';
import type { OwnCase } from './own-case';

const TYPES: Partial<Record<EventType, LogType>> = {
  sent: 'mail',
  deferred: 'mail',
  bounced: 'mail',
  relayed: 'mail',
  reported: 'mail',
  delivered: 'delivery',
  forwarded: 'transfer',
  decided: 'transfer',
  frozen: 'freeze',
  thawed: 'freeze',
  erased: 'deletion',
};

const typeOf = ({ type }: CaseEvent): LogType =>
  TYPES[type] ??
  (isFromCompany(type) ? 'answer' : isOneOf(LETTER_TYPES, type) ? 'message' : 'other');

const hasFailed = (event: CaseEvent): boolean =>
  ['bounced', 'refused', 'obstacle'].includes(event.type) ||
  ('accepted' in event.facts && !event.facts.accepted) ||
  (event.type === 'reported' && event.facts.action === 'failed');

/** A longer list of files is not fetched for the log's sake. */
const MOST_MANIFEST_BYTES = 1_000_000;

/** As the files' names suggest. */
async function kindsIn(own: OwnCase, event: CaseEvent): Promise<string[] | undefined> {
  if (!carriesData(event)) return undefined;
  const opened = (
    await manifestOrNothing(event, () => own.manifestPart(event, MOST_MANIFEST_BYTES))
  )['manifest.json'];
  const manifest = opened && readManifest(opened.content, event);
  if (manifest?.kind !== 'segments') return undefined;
  return [
    ...new Set(manifest.files.flatMap(({ path }) => guessCategories(path, formatByName(path), []))),
  ];
}

async function failureOf(
  own: OwnCase,
  { entry: { event }, quote }: ChronologyRow,
): Promise<string | undefined> {
  if (!hasFailed(event)) return undefined;
  return (
    'smtp.json' in event.parts
      ? (await own.smtpRecord(event.parts['smtp.json'])).reply
      : (quote ?? '')
  ).slice(0, 500);
}

async function entryOf(own: OwnCase, row: ChronologyRow): Promise<NewEntry> {
  const { event, message, receiver, openings } = row.entry;
  const account = message?.account;
  const authority = account?.what === 'complaint' ? authorityById(account.authority) : undefined;
  const other = authority
    ? authorityParty(authority)
    : event.type !== 'delivered' && receiver && receiverParty(receiver);
  const signed = openings['message.sig'] && openings['message.json'];
  return {
    ...aboutCase(own.statement),
    ...(other && { party: other }),
    id: `${event.case}.${event.seq}`,
    time: event.time,
    type: authority ? 'complaint' : typeOf(event),
    detail: row.title.slice(0, 1000),
    document: signed && sha256(signed.content),
    received: await kindsIn(own, event),
    failure: await failureOf(own, row),
  };
}

/** Most of what happens in a case happens while its person is away. This brings the log up to the record. */
export async function logEvents(
  own: OwnCase,
  { entries }: CaseRecord,
  texts?: Texts,
): Promise<void> {
  const known = new Set(own.vault.document.log.map(idOf));
  const added = [];
  // The request itself was logged as it was sent.
  for (const row of chronology(entries, own.statement, 'person', texts).slice(1))
    if (!known.has(`${own.entry.id}.${row.entry.event.seq}`)) added.push(await entryOf(own, row));
  if (added.length > 0) await own.vault.log(...added);
}

/** Nothing, for a case that never reached the server or is gone from it. */
export function recordIfHeld(
  own: OwnCase,
  instance: InstanceDescription,
): Promise<CaseRecord | undefined> {
  return own.record(instance).catch((error: unknown) => {
    if (!isHandbackError(error, 'case-unknown', 'case-deleted')) throw error;
    return undefined;
  });
}

/** For work on one case, which must not hold up the others. A lost connection is no fault of that case. */
export function unlessOffline(error: unknown): undefined {
  if (!isDefinite(error)) throw error;
  return undefined;
}

/** A case that cannot be read, or a vault that is full, is told after the others have had their turn. */
export async function catchUp(cases: readonly OwnCase[], texts?: Texts): Promise<void> {
  const faults: unknown[] = [];
  let instance: InstanceDescription | undefined;
  for (const own of cases)
    try {
      instance ??= await own.vault.api.call('describeInstance', {});
      const record = await recordIfHeld(own, instance);
      if (record) await logEvents(own, record, texts);
    } catch (error) {
      unlessOffline(error);
      faults.push(error);
    }
  if (faults.length > 0) throw faults[0];
}

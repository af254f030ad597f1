import { authorityById } from '@/lib/core/complaint/authorities';
import { readManifest } from '@/lib/core/delivery/manifest';
import type { ChronologyRow } from '@/lib/core/events/chronology';
import type { CaseEvent } from '@/lib/core/events/event';
import { traitsOf } from '@/lib/core/events/types';
import { formatByName } from '@/lib/core/inspect/readers/format';
import { guessCategories } from '@/lib/core/inspect/report/categories';
import { sha256 } from '@/lib/core/keys/hash';
import { aboutCase, authorityParty, type NewEntry, receiverParty } from '@/lib/core/log/entry';
import { carriesData } from '@/lib/core/transfer/transfer';
import { manifestOrNothing } from '../../shared/evidence';
import type { OwnCase } from '../case/own-case';

const hasFailed = (event: CaseEvent): boolean =>
  traitsOf(event.type).logAsFailure ||
  ('accepted' in event.facts && !event.facts.accepted) ||
  (event.type === 'reported' && event.facts.action === 'failed');

/** A manifest above this size is not worth fetching just for the log. */
const MOST_MANIFEST_BYTES = 1_000_000;

/** Guesses the categories of data in a delivery or forward from its file names. */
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

export async function logEntryOf(own: OwnCase, row: ChronologyRow): Promise<NewEntry> {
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
    type: authority ? 'complaint' : traitsOf(event.type).logAs,
    detail: row.title.slice(0, 1000),
    document: signed && sha256(signed.content),
    received: await kindsIn(own, event),
    failure: await failureOf(own, row),
  };
}

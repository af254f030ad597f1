import { ensure, HandbackError } from '../errors';
import { sha256 } from '../keys/hash';
import { cleanLine } from '../text/line';
import { toInstant } from '../time';
import { idOf, type LogEntry, logEntry, typeOf } from './entry';

// The transaction log of technical specification TS10, section 3.

export const MOST_TRANSACTIONS = 100_000;

/**
 * Converts a log entry to a TS10 transaction. The specification's tables nest a type's fields, but
 * its example does not, so each field is written in both places.
 */
export function toTransaction(entry: LogEntry): object {
  const { party, detail, failure } = entry;
  const isReport = typeOf(entry) === 'complaint' && party !== undefined;
  const fields = isReport
    ? { dpaName: party.name, dpaCountry: party.country }
    : { description: [[typeOf(entry), party?.name, detail].filter(Boolean).join(': ')] };
  return {
    transactionIdentifier: idOf(entry),
    // The time is in UTC, but is written without a zone, as the specification requires.
    time: entry.time.slice(0, 19),
    transactionType: isReport ? 'DPAReport' : 'OtherTransaction',
    transactionResult: failure === undefined ? 'Completed' : 'NotCompleted',
    reasonOfNoncompletion: failure,
    ...fields,
    [isReport ? 'dpaReport' : 'otherTransaction']: fields,
    handback: { v: 1, entry: { ...entry, id: idOf(entry) } },
  };
}

type Fields = Map<string, unknown>;

/** Returns an object's fields, keyed by their names in lower case. */
const fieldsOf = (value: unknown): Fields =>
  new Map(
    value instanceof Object
      ? Object.entries(value).map(([key, field]) => [key.toLowerCase(), field])
      : [],
  );

const listOf = (value: unknown): unknown[] => [value ?? []].flat().slice(0, 100);

/**
 * Reads text from a string, a number, `{lang, content}`, `{type, identifier}`, or a list of those.
 * From a list it takes the item in `language`, or else the first.
 */
function textOf(value: unknown, language: string): string {
  const all = listOf(value);
  const chosen =
    all.find((one) => {
      const lang = fieldsOf(one).get('lang');
      return typeof lang === 'string' && lang.startsWith(language);
    }) ?? all[0];
  const inner = fieldsOf(chosen);
  const text = inner.get('content') ?? inner.get('identifier') ?? chosen;
  return typeof text === 'string' || typeof text === 'number'
    ? cleanLine(String(text).slice(0, 300))
    : '';
}

const claimsOf = (value: unknown): string[] => {
  const paths = listOf(value).flatMap((one) =>
    listOf(typeof one === 'string' ? one : fieldsOf(one).get('claims')),
  );
  const names = paths.map((path) =>
    listOf(fieldsOf(path).get('path') ?? path)
      .map((key) => textOf(key, ''))
      .join('.')
      .slice(0, 200),
  );
  return [...new Set(names)].filter(Boolean).slice(0, 100);
};

function timeOf(text: string): string | undefined {
  const zoned = /^\d{4}-\d\d-\d\d[T ][\d:.]+$/.test(text) ? `${text.replace(' ', 'T')}Z` : text;
  const time = new Date(/^\d{4}-\d\d-\d\d/.test(zoned) ? zoned : NaN);
  return logEntry.shape.time.safeParse(Number.isNaN(time.getTime()) ? '' : toInstant(time)).data;
}

function fromTransaction(transaction: unknown, language: string): LogEntry | undefined {
  const outer = fieldsOf(transaction);
  const ours = logEntry.safeParse(fieldsOf(outer.get('handback')).get('entry')).data;
  if (ours) return ours;

  const kind =
    textOf(outer.get('transactiontype'), language) ||
    (outer.has('presentation') ? 'Presentation' : '');
  const fields = new Map([
    ...fieldsOf(outer.get('presentation') ?? outer.get(kind.toLowerCase())),
    ...outer,
  ]);
  const text = (name: string): string => textOf(fields.get(name.toLowerCase()), language);
  const time = timeOf(text('time'));
  if (!time) return undefined;

  const isReport = /^dpareport$/i.test(kind);
  const name = text(isReport ? 'dpaName' : 'interactingPartyName');
  const contact = listOf(fields.get(isReport ? 'dpacontact' : 'interactingpartycontact'))
    .map((one) => textOf(one, language))
    .filter(Boolean);
  const country = (isReport && text('dpaCountry')) || contact.find((one) => /^[A-Z]{2}$/.test(one));
  const failed =
    /^(not.?completed|false)$/i.test(text('transactionResult')) ||
    fields.get('transactionresult') === false;
  return {
    id: `wallet.${sha256(JSON.stringify([text('transactionIdentifier'), time, kind, name])).slice(0, 24)}`,
    time,
    type: isReport
      ? 'complaint'
      : /^(pseudonym)?presentation$|authentication$/i.test(kind)
        ? 'presentation'
        : 'other',
    party: name
      ? {
          name,
          country,
          contact: contact.filter((one) => one !== country),
          identifier: text('interactingPartyIdentifier') || undefined,
        }
      : undefined,
    asked: claimsOf(fields.get('listofclaimsrequested')),
    received: claimsOf(fields.get('listofclaimspresented')),
    detail: text('description') || text('purpose') || kind,
    failure: failed ? text('reasonOfNoncompletion') : undefined,
  };
}

/**
 * Reads the transactions of a log file or a migration object, in any shape that an edition of the
 * specification shows. It reads nothing else, so credentials are ignored. `skipped` counts the
 * items that have no readable time, and so are not taken as transactions.
 */
export function readTransactions(
  content: unknown,
  language = 'en',
): { entries: LogEntry[]; skipped: number } {
  let log = content;
  for (let depth = 0; depth < 3 && !Array.isArray(log); depth++) {
    const fields = fieldsOf(log);
    log =
      fields.get('transactionlog') ??
      fields.get('transactionlogobject') ??
      fields.get('migrationobject');
  }
  ensure(Array.isArray(log), 'export-unknown');
  ensure(log.length <= MOST_TRANSACTIONS, 'log-too-long', { limit: MOST_TRANSACTIONS });
  const entries = log.flatMap((transaction) => fromTransaction(transaction, language) ?? []);
  if (entries.length === 0 && log.length > 0) {
    // A date such as 01/02/2026 is ambiguous, so the error shows it instead of guessing.
    const first = fieldsOf(log[0]);
    const time = first.has('transactiontype') && textOf(first.get('time'), language);
    throw time ? new HandbackError('export-times', { time }) : new HandbackError('export-unknown');
  }
  return { entries, skipped: log.length - entries.length };
}

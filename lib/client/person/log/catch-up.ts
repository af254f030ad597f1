import type { InstanceDescription } from '@/lib/core/api/instance';
import { isHandbackError } from '@/lib/core/errors';
import { chronology } from '@/lib/core/events/chronology';
import { idOf } from '@/lib/core/log/entry';
import type { Texts } from '@/lib/core/text/texts';
import type { CaseRecord } from '../../shared/case-record';
import { unlessOffline } from '../../transport/retry';
import { OwnCase } from '../case/own-case';
import type { StoredCase } from '../case/stored-case';
import { logEntryOf } from './event-entry';

/**
 * Adds the case's events that the log does not yet have. Most events happen while the person is
 * away, and so cannot be logged at the time.
 */
export async function logEvents(
  own: OwnCase,
  { entries }: CaseRecord,
  texts?: Texts,
): Promise<void> {
  const known = new Set(own.vault.document.log.map(idOf));
  const added = [];
  // Skip the first event, because the request was logged when it was sent.
  for (const row of chronology(entries, own.statement, 'person', texts).slice(1))
    if (!known.has(`${own.entry.id}.${row.entry.event.seq}`))
      added.push(await logEntryOf(own, row));
  if (added.length > 0) await own.vault.log(...added);
}

/**
 * Brings the log up to date for all the cases, and returns the names of those that it had to leave
 * out because a newer release wrote to them. If a case fails in another way, such as for a full
 * vault, the first error is thrown after the other cases are done. An outage is thrown at once.
 */
export async function catchUp(cases: readonly StoredCase[], texts?: Texts): Promise<string[]> {
  const faults: unknown[] = [];
  const leftOut: string[] = [];
  let instance: InstanceDescription | undefined;
  for (const stored of cases)
    try {
      instance ??= await stored.vault.api.call('describeInstance', {});
      const record = await stored.recordIfHeld(instance);
      if (record && stored instanceof OwnCase) await logEvents(stored, record, texts);
    } catch (error) {
      unlessOffline(error);
      if (isHandbackError(error, 'unsupported')) leftOut.push(stored.name);
      else faults.push(error);
    }
  if (faults.length > 0) throw faults[0];
  return leftOut;
}

import type { InstanceDescription } from '@/lib/core/api/instance';
import { chronology } from '@/lib/core/events/chronology';
import { idOf } from '@/lib/core/log/entry';
import type { Texts } from '@/lib/core/text/texts';
import type { CaseRecord } from '../../shared/case-record';
import { unlessOffline } from '../../transport/retry';
import type { OwnCase } from '../case/own-case';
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
 * Brings the log up to date for all the cases. If one fails, such as for an unreadable case or a
 * full vault, the first error is thrown after the other cases are done. An outage is thrown at
 * once.
 */
export async function catchUp(cases: readonly OwnCase[], texts?: Texts): Promise<void> {
  const faults: unknown[] = [];
  let instance: InstanceDescription | undefined;
  for (const own of cases)
    try {
      instance ??= await own.vault.api.call('describeInstance', {});
      const record = await own.recordIfHeld(instance);
      if (record) await logEvents(own, record, texts);
    } catch (error) {
      unlessOffline(error);
      faults.push(error);
    }
  if (faults.length > 0) throw faults[0];
}

import type { InstanceDescription } from '@/lib/core/api/instance';
import { chronology } from '@/lib/core/events/chronology';
import { idOf } from '@/lib/core/log/entry';
import type { Texts } from '@/lib/core/text/texts';
import type { CaseRecord } from '../../shared/case-record';
import { unlessOffline } from '../../transport/retry';
import type { OwnCase } from '../case/own-case';
import { logEntryOf } from './event-entry';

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
    if (!known.has(`${own.entry.id}.${row.entry.event.seq}`))
      added.push(await logEntryOf(own, row));
  if (added.length > 0) await own.vault.log(...added);
}

/** A case that cannot be read, or a vault that is full, is told after the others have had their turn. */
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

import type { SourceFile } from '../delivery/pack';
import { ensure, HandbackError } from '../errors';
import type { Export, Leaf } from '../inspect/export';
import { READING_LIMITS } from '../inspect/limits';
import { isStructured } from '../inspect/readers/format';
import { jsonEvents } from '../inspect/readers/json-events';
import { mended } from '../inspect/readers/text';
import { reportOn } from '../inspect/report/file-report';
import { fieldPath, fieldsOf } from '../inspect/tables/fields';
import { canLeaveOutFields, type FileSelection, selected } from '../inspect/view/selection';
import { byExactness, isSidecar, type LeftOut, namesField, type TagBook, tagsIn } from './book';
import { sidecarFile } from './sidecar-file';
import { type LegalReading, type Reason, rightsOf, type TagEntry } from './tags';

export interface Selection {
  readonly files: SourceFile[];
  readonly leftOut: LeftOut[];
}

/**
 * Selects only the files and fields that are portable according to the tags. It adds a sidecar that
 * tells the person what was left out.
 */
export async function portableOnly(
  exported: Export,
  tags: TagBook,
  reading: LegalReading,
  /**
   * True if a receiver gets the files too. The sidecar then omits what was left out, since the
   * receiver must not learn even its names.
   */
  shared = false,
): Promise<Selection> {
  ensure(tags.entries.length > 0, 'tags-absent');
  await exported.list();
  const choices: FileSelection[] = [];
  const leftOut: LeftOut[] = [];
  const unused = new Set(tags.entries);

  for (const file of exported.files.filter(({ path }) => !isSidecar(path))) {
    const entries = tags.entriesFor(file.path);
    const reasonFor = (field?: string): Reason | undefined =>
      rightsOf(tagsIn(entries, field), reading).reason;
    const { fields, separable, hiding } = entries.some(({ field }) => field)
      ? await fieldsIn(exported, file, tags)
      : { fields: [], separable: false, hiding: false };
    for (const entry of entries)
      if (!entry.field || fields.some((field) => namesField(entry.field ?? '', field)))
        unused.delete(entry);

    const dropped = fields.flatMap((field) => {
      const reason = reasonFor(field);
      return reason ? { file: file.path, field, reason } : [];
    });
    const mayHoldMore = hiding && entries.some(({ field }) => reasonFor(field) ?? reasonFor());
    const whole =
      (fields.length === 0 ? reasonFor() : undefined) ??
      (mayHoldMore || (dropped.length > 0 && !separable) ? 'inseparable' : undefined);
    if (whole) leftOut.push({ file: file.path, reason: whole });
    else {
      for (const one of dropped) leftOut.push(one);
      const names = new Set(fields);
      for (const { field } of dropped) names.delete(field);
      // Send the file unchanged only if no field is dropped. If its fields are portable but the
      // file itself is not, rewrite it anyway: the text around its table is not known to be
      // portable.
      if (dropped.length === 0 && !(separable && reasonFor())) choices.push({ file });
      else if (names.size > 0)
        choices.push({
          file,
          keeps: (field) => names.has(field),
          without: dropped.map(({ field }) => field),
        });
    }
  }
  // Reject an entry that matches nothing. A misspelt name would let through the very column that it
  // was meant to withhold.
  const [stray] = unused;
  if (stray)
    throw new HandbackError('tags-unmatched', {
      name: [stray.file, stray.field].filter(Boolean).join(': '),
    });
  ensure(choices.length > 0, 'nothing-portable');
  return { files: await withTags(exported, choices, tags, shared ? [] : leftOut), leftOut };
}

interface Fields {
  readonly fields: string[];
  readonly separable: boolean;
  /** True if the file may hold fields that are not in `fields`. */
  readonly hiding?: boolean;
}

async function fieldsIn(exported: Export, file: Leaf, tags: TagBook): Promise<Fields> {
  const { format, tables, fault } = await reportOn(exported, file, tags);
  if (fault) throw new HandbackError('file-faulty', { path: file.path });
  const separable = canLeaveOutFields(format);
  const hiding =
    !separable && (isStructured(format) || ['archive', 'zip', 'unknown'].includes(format));
  if (format !== 'json' && format !== 'jsonl')
    return { fields: fieldsOf(tables), separable, hiding };

  // For JSON, list the path of every value, even inside the lists that a table shows as one cell.
  const fields = new Set<string>();
  const open: { path: string; childless: boolean }[] = [];
  for await (const events of jsonEvents((await exported.open(file)).text())) {
    for (const event of events) {
      const parent = event.type === 'end' ? open.pop() : open.at(-1);
      if (event.type === 'end') {
        if (parent?.childless && parent.path) fields.add(parent.path);
        continue;
      }
      if (parent) parent.childless = false;
      const path = fieldPath(parent?.path ?? '', event.key && mended(event.key));
      if ('text' in event) fields.add(path || 'value');
      else open.push({ path, childless: true });
    }
    ensure(fields.size <= 100 * READING_LIMITS.columns, 'fields-inseparable', { path: file.path });
  }
  return { fields: [...fields], separable };
}

/** Returns the chosen files, plus a sidecar with the tags of the files and fields that remain. */
export async function withTags(
  exported: Export,
  choices: readonly FileSelection[],
  tags: TagBook,
  leftOut: readonly LeftOut[],
  signal?: AbortSignal,
): Promise<SourceFile[]> {
  const files = await selected(exported, choices, signal);
  const choiceFor = new Map(choices.map((choice) => [choice.file.path, choice]));
  const entries = new Map<string, TagEntry>();
  for (const { from, path } of files) {
    const { keeps, without = [] } = choiceFor.get(from) ?? {};
    for (const entry of tags.entriesFor(from).sort(byExactness)) {
      const { field } = entry;
      if (
        field &&
        without.some(
          (gone) =>
            namesField(field, gone) || `.${field}.`.includes(`.${gone.split('.').at(-1) ?? ''}.`),
        )
      )
        continue;
      // A rewritten file may have a new name, so its entries get that path. Other files keep their
      // entry's folder or pattern.
      const moved = { ...entry, file: keeps ? path : entry.file.replace(/\.zip(\/|$)/gi, '$1') };
      entries.set(JSON.stringify(moved), moved);
    }
  }
  if (entries.size + leftOut.length === 0) return files;
  return [...files, sidecarFile({ entries: [...entries.values()], leftOut })];
}

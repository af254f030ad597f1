import type { SourceFile } from '@/lib/core/delivery/pack';
import { errorText } from '@/lib/core/error-text';
import { ensure, failingAs } from '@/lib/core/errors';
import { Export, type Fault, faultOf } from '@/lib/core/inspect/export';
import { exportFileOf } from '@/lib/core/inspect/readers/file';
import { type FileReport, reportOn } from '@/lib/core/inspect/report/file-report';
import {
  addTo,
  emptyOverview,
  findingsOf,
  type FormatFinding,
  type Overview,
} from '@/lib/core/inspect/report/overview';
import { findingText, noteText } from '@/lib/core/inspect/report/wording';
import { CATEGORIES, type Category } from '@/lib/core/request/terms';
import { type LeftOut, TagBook, tagsIn } from '@/lib/core/tags/book';
import { readTags } from '@/lib/core/tags/sidecar';
import { rightsOf } from '@/lib/core/tags/tags';
import { cleanLine } from '@/lib/core/text/line';
import { ENGLISH } from '@/lib/core/text/texts';
import { UsageError } from './failure';
import { localFiles } from './local-files';

export interface InspectOptions {
  readonly category?: string[];
  readonly encoding?: string;
  readonly json?: boolean;
}

const MOST_FILES = 1_000_000;
const t = ENGLISH.inspect;

export async function exportOf(sources: readonly SourceFile[]): Promise<Export> {
  const exported = new Export(
    sources.map(({ path, size, read }) =>
      exportFileOf({
        path,
        size,
        read: (start, end) => failingAs('file-unreadable', () => read(start, end), { path }),
      }),
    ),
  );
  await exported.list();
  return exported;
}

interface Survey {
  readonly files: FileReport[];
  readonly overview: Overview;
  readonly findings: (FormatFinding & { message: string })[];
  readonly tags: TagBook;
  readonly tagsFault?: Fault;
}

export async function survey(
  sources: readonly SourceFile[],
  requested: readonly Category[],
  encoding?: string,
): Promise<Survey> {
  const exported = await exportOf(sources);
  let tagsFault: Fault | undefined;
  const tags = await readTags(exported.files).catch((error: unknown) => {
    tagsFault = faultOf(error);
    return new TagBook();
  });
  const [files, overview] = [[] as FileReport[], emptyOverview()];
  for (const file of exported.files) {
    const report = await reportOn(exported, file, tags, { encoding });
    files.push(report);
    addTo(overview, report);
  }
  const findings = findingsOf(overview, requested).map((finding) => ({
    ...finding,
    message: findingText(finding),
  }));
  return { files, overview, findings, tags, tagsFault };
}

export const leftOutLine = ({ file, field, reason }: LeftOut): string =>
  cleanLine(`Left out: ${[file, field].filter(Boolean).join(': ')} (${t(`reasons.${reason}`)})`);

const explained = (fault?: Fault): { code: string; message: string } | undefined =>
  fault && { code: fault.code, message: errorText(fault) };

export async function inspect(
  paths: string[],
  { category = [], encoding, json }: InspectOptions,
): Promise<void> {
  const named = category.flatMap((list) => list.toLowerCase().split(/[\s,]+/));
  const requested = CATEGORIES.filter((one) => named.includes(one));
  if (requested.length < new Set(named).size)
    throw new UsageError(`--category takes: ${CATEGORIES.join(', ')}.`);
  if (encoding)
    await failingAs('file-encoding-unknown', () => new TextDecoder(encoding), { encoding });
  const sources = localFiles(paths, MOST_FILES);
  ensure(sources.length > 0, 'no-files');

  const { files, overview, findings, tags, tagsFault } = await survey(sources, requested, encoding);
  const { dates, records, kinds } = overview;
  const faulty = files.filter(({ fault }) => fault);
  for (const { path, fault } of faulty)
    console.error(cleanLine(`${path}: ${explained(fault)?.message ?? ''}`));
  if (tagsFault) console.error(cleanLine(errorText(tagsFault)));
  if (faulty.length > 0 && faulty.length === files.length) process.exitCode = 2;

  const tagsOf = (path: string): object[] => {
    const entries = tags.entriesFor(path);
    return Array.from(new Set(entries.map(({ field }) => field)), (field) => {
      const given = tagsIn(entries, field);
      return {
        field,
        ...given,
        rights: { wide: rightsOf(given, 'wide'), narrow: rightsOf(given, 'narrow') },
      };
    });
  };
  if (json) {
    const described = files.map(({ notes, fault, ...file }) => ({
      ...file,
      notes: notes.map((note) => ({ ...note, message: noteText(note) })),
      error: explained(fault),
      tags: tagsOf(file.path),
    }));
    console.log(
      JSON.stringify({
        files: described,
        records,
        dates,
        kinds,
        findings,
        leftOut: tags.leftOut,
        tagsError: explained(tagsFault),
      }),
    );
    return;
  }
  for (const file of files) {
    const count = file.records === undefined ? [] : [t('records', { count: file.records })];
    console.log(
      `${cleanLine(file.path)}: ${[file.format, t(`standings.${file.standing}`).toLowerCase(), ...count].join(', ')}`,
    );
    if (file.columns?.length) console.log(`  Columns: ${cleanLine(file.columns.join(', '))}`);
    for (const note of file.notes) console.log(`  ${cleanLine(noteText(note))}`);
  }
  const span = dates ? `, from ${dates.first} to ${dates.last}` : '';
  console.log(
    `\n${t('files', { count: files.length })}, ${t('records', { count: records })}${span}.`,
  );
  for (const line of [...findings.map(({ message }) => message), ...tags.leftOut.map(leftOutLine)])
    console.log(line);
}

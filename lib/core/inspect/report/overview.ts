import { CATEGORIES, type Category } from '../../request/terms';
import { type Dates, joinDates } from '../tables/dates';
import type { FileReport, Readability } from './file-report';

interface Amount {
  files: number;
  records: number;
}

/** The most files that a finding lists by path. */
const NAMED = 20;

export interface Overview extends Amount {
  bytes: number;
  dates?: Dates;
  /** Each file counts under its likeliest category. */
  readonly kinds: Partial<Record<Category | 'other', Amount>>;
  readonly standings: Partial<Record<Readability, { count: number; paths: string[] }>>;
  /** Every category that any file seems to hold, not only each file's likeliest. */
  readonly seen: Category[];
}

export const emptyOverview = (): Overview => ({
  files: 0,
  records: 0,
  bytes: 0,
  kinds: {},
  standings: {},
  seen: [],
});

/**
 * Adds a file's report to the totals. It keeps no record for each file, so the overview does not
 * grow with the number of files.
 */
export function addTo(overview: Overview, file: FileReport): void {
  const standing = (overview.standings[file.standing] ??= { count: 0, paths: [] });
  if (++standing.count <= NAMED) standing.paths.push(file.path);
  overview.files++;
  overview.bytes += file.size;
  if (file.standing === 'metadata') return;

  const { records = 0, categories } = file;
  const fallback = file.standing === 'own-upload' ? 'content' : 'other';
  const kind = (overview.kinds[categories[0] ?? fallback] ??= { files: 0, records: 0 });
  kind.files++;
  kind.records += records;
  overview.records += records;
  if (file.dates) overview.dates = joinDates([overview.dates, file.dates]);
  overview.seen.push(...categories.filter((category) => !overview.seen.includes(category)));
}

/** A finding is advice, never proof: what a file means is guessed from names alone. */
export type FormatFinding =
  | {
      readonly kind: 'unstructured' | 'unreadable';
      readonly count: number;
      readonly paths: readonly string[];
    }
  | { readonly kind: 'no-metadata' }
  | { readonly kind: 'missing'; readonly categories: readonly Category[] };

export function findingsOf(
  { standings, seen, kinds }: Overview,
  requested: readonly Category[],
): FormatFinding[] {
  const categories = CATEGORIES.filter(
    (category) => requested.includes(category) && !seen.includes(category) && !kinds[category],
  );
  return [
    ...(['unstructured', 'unreadable'] as const).flatMap((kind) =>
      standings[kind] ? { kind, ...standings[kind] } : [],
    ),
    ...(categories.length > 0 ? [{ kind: 'missing', categories } as const] : []),
    ...(standings.metadata ? [] : [{ kind: 'no-metadata' } as const]),
  ];
}

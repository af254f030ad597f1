import { CATEGORIES, type Category } from '../../request/terms';
import { type Dates, joinDates } from '../tables/dates';
import type { FileReport, Readability } from './file-report';

interface Amount {
  files: number;
  records: number;
}

/** So many are named in a finding. */
const NAMED = 20;

export interface Overview extends Amount {
  bytes: number;
  dates?: Dates;
  /** Each file counts under its likeliest category. */
  readonly kinds: Partial<Record<Category | 'other', Amount>>;
  readonly standings: Partial<Record<Readability, { count: number; paths: string[] }>>;
  /** All that any file seems to hold. */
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

/** Keeps nothing for each file, so that a million of them take no more room than ten. */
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

/** Advice, and never a proof: names are all that it has to go by for what a file means. */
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

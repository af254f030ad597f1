import { cleanLine } from '../text/line';
import { type Reason, TAG_NAMES, type TagEntry, type Tags } from './tags';

export const SIDECAR = 'handback-tags.json';

export const isSidecar = (path: string): boolean => /(^|\/)handback-tags\.(json|csv)$/i.test(path);

export interface LeftOut {
  readonly file: string;
  readonly field?: string;
  readonly reason: Reason;
}

const folded = (text: string): string => cleanLine(text).toLowerCase();

/**
 * Matches `text` against a pattern that was split at its `*`s. It avoids regular expressions, since
 * an attacker's pattern with many `*`s could make one run for very long.
 */
function matches([first = '', ...rest]: readonly string[], text: string): boolean {
  const last = rest.at(-1);
  if (last === undefined) return text === first;
  let at = text.startsWith(first) ? first.length : -1;
  for (const piece of rest.slice(0, -1)) {
    const found = at < 0 ? -1 : text.indexOf(piece, at);
    at = found < 0 ? -1 : found + piece.length;
  }
  return at >= 0 && text.length - last.length >= at && text.endsWith(last);
}

/** The suffix, such as ` (2)`, that a column gets if its heading occurs twice. */
const NUMBERED = / \(\d+\)$/;

/**
 * Whether a tag's field `name` applies to `field`. The name may be the whole dotted path or any run
 * of consecutive keys in it, and it also covers every field nested below.
 */
export function namesField(name: string, field: string): boolean {
  const forms = [field, field.replace(NUMBERED, '')];
  return forms.some((form) => `.${folded(form)}.`.includes(`.${folded(name)}.`));
}

const only = (entry: TagEntry): Tags =>
  Object.fromEntries(TAG_NAMES.flatMap((name) => (entry[name] ? [[name, entry[name]]] : [])));

/** The tags of an export. The paths in its entries are relative to the export's root. */
export class TagBook {
  private readonly patterns: string[][];

  constructor(
    readonly entries: readonly TagEntry[] = [],
    /** What the company says that it withheld. */
    readonly leftOut: readonly LeftOut[] = [],
  ) {
    this.patterns = entries.map(({ file }) => folded(file).replace(/\/$/, '').split('*'));
  }

  entriesFor(path: string): TagEntry[] {
    if (this.entries.length === 0) return [];
    const names = folded(path).split('/');
    const places = names.map((_, i) => names.slice(0, i + 1).join('/'));
    return this.entries.filter((_, i) =>
      places.some((place) => matches(this.patterns[i] ?? [], place)),
    );
  }

  of(path: string, field?: string): Tags {
    return tagsIn(this.entriesFor(path), field);
  }
}

export const byExactness = (a: TagEntry, b: TagEntry): number =>
  a.file.replaceAll('*', '').length - b.file.replaceAll('*', '').length;

/**
 * Merges a file's entries into the tags of the file, or of one of its fields. A field's tags
 * override its file's, and a file's override those of a folder or pattern. Among equally specific
 * entries, the later wins.
 */
export function tagsIn(ofFile: readonly TagEntry[], field?: string): Tags {
  const applying = ofFile.filter(
    (entry) => !entry.field || (field !== undefined && namesField(entry.field, field)),
  );
  const depth = ({ field: name }: TagEntry): number =>
    name
      ? `.${folded(field ?? '').replace(NUMBERED, '')}.`.lastIndexOf(
          `.${folded(name).replace(NUMBERED, '')}.`,
        ) + name.length
      : 0;
  return applying
    .sort((a, b) => depth(a) - depth(b) || byExactness(a, b))
    .reduce<Tags>((tags, entry) => ({ ...tags, ...only(entry) }), {});
}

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

/** Not a regular expression, which a stranger's stars could keep busy. */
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

/** A heading that is there twice is numbered the second time. */
const NUMBERED = / \(\d+\)$/;

/** A field is named by its whole path or by any run of its keys, and holds all that lies below it. */
export function namesField(name: string, field: string): boolean {
  const forms = [field, field.replace(NUMBERED, '')];
  return forms.some((form) => `.${folded(form)}.`.includes(`.${folded(name)}.`));
}

const only = (entry: TagEntry): Tags =>
  Object.fromEntries(TAG_NAMES.flatMap((name) => (entry[name] ? [[name, entry[name]]] : [])));

/** The tags of an export. Their paths are from its top. */
export class TagBook {
  private readonly patterns: string[][];

  constructor(
    readonly entries: readonly TagEntry[] = [],
    /** What the company says that it held back. */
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

/** A field's tags override its file's, and a file's those of a folder or pattern. Among equals, the later wins. */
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

/** What was assumed or mended in order to read a file. The file itself is never changed. */
export type Note =
  | { readonly kind: 'code-page'; readonly encoding: string }
  | { readonly kind: 'title-rows'; readonly count: number }
  | { readonly kind: 'uneven-row' | 'odd-row' | 'quotes'; readonly row: number }
  | { readonly kind: 'date-order'; readonly column: string }
  | { readonly kind: 'damaged-text' | 'double-encoded' | 'no-header' | 'too-wide' | 'misnamed' };

/** The first of each kind. */
export class Notes {
  readonly all: Note[] = [];

  add(note: Note): void {
    if (this.all.every(({ kind }) => kind !== note.kind)) this.all.push(note);
  }
}

/** One reading of one file. */
export interface Reading {
  readonly notes: Notes;
  /** The reader's own choice, in place of a guess at a code page. */
  readonly encoding?: string;
}

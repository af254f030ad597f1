/** Something that was assumed or repaired in order to read a file. The file is never changed. */
export type Note =
  | { readonly kind: 'code-page'; readonly encoding: string }
  | { readonly kind: 'title-rows'; readonly count: number }
  | { readonly kind: 'uneven-row' | 'odd-row' | 'quotes'; readonly row: number }
  | { readonly kind: 'date-order'; readonly column: string }
  | { readonly kind: 'damaged-text' | 'double-encoded' | 'no-header' | 'too-wide' | 'misnamed' };

/** Collects the notes about a file, keeping only the first of each kind. */
export class Notes {
  readonly all: Note[] = [];

  add(note: Note): void {
    if (this.all.every(({ kind }) => kind !== note.kind)) this.all.push(note);
  }
}

/** The state and options of one read of a file. */
export interface Reading {
  readonly notes: Notes;
  /** The code page that the user chose, which is used in place of a guess. */
  readonly encoding?: string;
}

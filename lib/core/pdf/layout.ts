import type { AFRelationship } from '@cantoo/pdf-lib';
import type { Bytes } from '../bytes';

/** One piece of a document, as data. A sheet decides how it looks. */
export type Block =
  | { readonly kind: 'title' | 'heading' | 'paragraph' | 'note' | 'notice'; readonly text: string }
  | { readonly kind: 'list'; readonly items: readonly string[] }
  | { readonly kind: 'table'; readonly rows: readonly (readonly [label: string, value: string])[] }
  | { readonly kind: 'parties'; readonly columns: readonly AddressColumn[] }
  | LinkBlock
  | WindowBlock
  /** Someone's own words, under the table row that they belong to. */
  | { readonly kind: 'quote'; readonly lines: readonly string[] }
  /** A blank box beside a few lines: the only place where a later signature may draw. */
  | { readonly kind: 'signature-box'; readonly lines: readonly string[]; readonly caption: string };

export interface AddressColumn {
  readonly label: string;
  readonly name: string;
  readonly lines: readonly string[];
}

export interface LinkBlock {
  readonly kind: 'link';
  readonly heading: string;
  readonly url: string;
  readonly lines: readonly string[];
}

/** An address that is placed to show in an envelope's window. It must be its page's first block. */
export interface WindowBlock {
  readonly kind: 'window';
  readonly side: 'left' | 'right';
  readonly to: readonly string[];
  readonly from: AddressColumn;
}

export interface Attachment {
  readonly name: string;
  readonly mediaType: string;
  readonly bytes: Bytes;
  readonly relationship: keyof typeof AFRelationship;
}

export interface PdfContent<Kind extends Block = Block> {
  readonly title: string;
  readonly language: string;
  readonly time: Date;
  readonly footer: string;
  readonly blocks: readonly Kind[];
  readonly attachments: readonly Attachment[];
}

export const paragraph = (text: string): Block => ({ kind: 'paragraph', text });
export const heading = (text: string): Block => ({ kind: 'heading', text });
export const paragraphs = (text: string): Block[] =>
  text.split('\n').filter(Boolean).map(paragraph);
export const only = <T>(condition: unknown, item: T): T[] => (condition ? [item] : []);

/** Applies `change` to every piece of text that is drawn. */
export function mapText(blocks: readonly Block[], change: (text: string) => string): Block[] {
  const json = JSON.stringify(blocks, (key, value: unknown) =>
    typeof value === 'string' && key !== 'kind' && key !== 'side' ? change(value) : value,
  );
  return JSON.parse(json) as Block[];
}

export function textOf({ blocks, footer }: PdfContent): string {
  let all = footer;
  mapText(blocks, (text) => (all += text) && text);
  return all;
}

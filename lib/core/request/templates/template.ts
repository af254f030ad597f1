import type * as z from 'zod';
import type { Bytes } from '../../bytes';
import type { FontSource } from '../../pdf/font-files';
import type { Attachment, PdfContent } from '../../pdf/layout';
import type { Outline } from '../outline';

/** Everything that a letter shows. The caller has verified all of it. */
export interface LetterInput<Statement> {
  readonly statement: Statement;
  readonly statementHash: string;
  /** The company's link, and its secret as a code that can be typed. */
  readonly link: { readonly url: string; readonly code: string };
  readonly mailbox: { readonly address: string; readonly confirmedAt: string };
  readonly passkey: boolean;
  readonly eid?: {
    readonly provider: string;
    readonly level: 'low' | 'substantial' | 'high';
    readonly name: string;
    readonly birthDate?: string;
    readonly time: string;
    readonly byQrCode: boolean;
  };
}

export interface Letter<Statement> {
  /** Returns the letter's words as blocks, which the paper version lays out in its own way. */
  readonly content: (input: LetterInput<Statement>) => Promise<Omit<PdfContent, 'attachments'>>;
  /** Returns the letter as a PDF with an empty slot for its signature. */
  readonly render: (
    input: LetterInput<Statement>,
    attachments: readonly Attachment[],
    fonts: FontSource,
  ) => Promise<Bytes>;
}

export interface Template<Name, Statement> {
  /** The oldest bundle version whose verifiers know this template. A new template must use 2. */
  readonly since: 1 | 2;
  readonly schema: z.ZodType<Statement & Outline & { template: Name }>;
  /** The letter is loaded on demand, since most readers of a statement never draw one. */
  readonly letter: () => Promise<Letter<Statement>>;
}

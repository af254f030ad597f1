import { fixByteRange, reserveSignature } from '../../../pdf/signature-slot';
import { typeset } from '../../../pdf/typesetter/typeset';
import type { Letter, LetterInput } from '../template';
import { type LetterContent, letterContent } from './content';
import type { Request1 } from './schema';
import { LetterSheet } from './sheet';
import { textsIn } from './texts';

// This template is released, so its code and texts must not change. A test pins their hashes.

export const content = async (input: LetterInput<Request1>): Promise<LetterContent> =>
  letterContent(input, await textsIn(input.statement.language));

export const render: Letter<Request1>['render'] = async (input, attachments, fonts) => {
  const text = await content(input);
  const pdf = await typeset(LetterSheet, { ...text, attachments }, fonts, (document) => {
    reserveSignature(document, text.time);
  });
  return fixByteRange(pdf);
};

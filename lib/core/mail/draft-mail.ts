import { base64 } from '@scure/base';
import { type Bytes, utf8 } from '../bytes';
import { cleanLine, inGroups } from '../text/line';

export interface DraftMail {
  /** A canonical address. */
  readonly to: string;
  readonly bcc?: string;
  readonly subject: string;
  readonly text: string;
  /** The attachment. We choose its name, which must be plain ASCII. */
  readonly pdf: { readonly name: string; readonly bytes: Bytes };
}

/** No line of base64 can start with two dashes, so any boundary is safe. */
const BOUNDARY = 'handback';

/**
 * Encodes a header as RFC 2047 encoded words. Eleven code points take at most 44 bytes, which keeps
 * each word within the limit of 75 characters.
 */
const encodedWords = (text: string): string =>
  (text.match(/.{1,11}/gsu) ?? [])
    .map((piece) => `=?UTF-8?B?${base64.encode(utf8(piece))}?=`)
    .join('\r\n ');

const part = (headers: string[], content: Bytes): string[] => [
  `--${BOUNDARY}`,
  ...headers,
  'Content-Transfer-Encoding: base64',
  '',
  inGroups(base64.encode(content), 76, '\r\n'),
];

/**
 * Returns an `.eml` file that the person sends from their own mail program. `X-Unsent` makes
 * Outlook open it as a draft.
 */
export const draftMail = ({ to, bcc, subject, text, pdf }: DraftMail): string =>
  [
    'X-Unsent: 1',
    `To: ${to}`,
    ...(bcc ? [`Bcc: ${bcc}`] : []),
    `Subject: ${encodedWords(cleanLine(subject))}`,
    'MIME-Version: 1.0',
    `Content-Type: multipart/mixed; boundary=${BOUNDARY}`,
    '',
    ...part(['Content-Type: text/plain; charset=UTF-8'], utf8(text.replaceAll('\n', '\r\n'))),
    ...part(
      ['Content-Type: application/pdf', `Content-Disposition: attachment; filename="${pdf.name}"`],
      pdf.bytes,
    ),
    `--${BOUNDARY}--`,
    '',
  ].join('\r\n');

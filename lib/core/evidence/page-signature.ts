import * as z from 'zod';
import { type Bytes, concat, latin1, toBase64Url, utf8 } from '../bytes';
import { type CaseKey, publicKeyBytes, signWith } from '../keys/case-key';
import type { SignedKind } from '../keys/instance-key';
import { digest, id } from '../schema';

// The pages of a complaint or a receipt are signed as the bytes of the whole PDF. The signature is
// one comment line just before the closing `startxref`, where it moves no offset and PDF readers
// skip it.

/**
 * The entry in a PDF's catalog that says that the pages are signed. It survives when another
 * program saves the file again and drops the signature, so the verifier can detect that.
 */
export const PAGES_ARE_SIGNED = 'HandbackSignedPages';

/**
 * The instance attests that someone with an answer ticket or upload token for the case presented a
 * file with this hash.
 */
const attestation = z.strictObject({ v: z.literal(1), case: id, pdf: digest });

export const PAGES_ATTESTATION: SignedKind<typeof attestation> = {
  typ: 'handback-pages+jws',
  schema: attestation,
  invalid: 'pages-changed',
};

/**
 * Who signed the pages, which decides the signature's values. For `requester`, the value is an
 * OpenPGP signature by the case key. For `receiver`, the values are a signature by the receiver's
 * key, and then that key. For `company`, the value is a `PAGES_ATTESTATION`, since a company that
 * answers has no key of its own.
 */
export type PageSigner = 'requester' | 'receiver' | 'company';

export interface PageSignature {
  readonly by: PageSigner;
  readonly values: readonly string[];
}

export type SignPages = (pdf: Bytes) => Promise<PageSignature>;

/**
 * Returns a function that signs pages with an OpenPGP key. The signature is dated at the key's
 * creation time, since the document's real date is in its evidence.
 */
export const signingWith =
  (by: 'requester' | 'receiver', key: CaseKey): SignPages =>
  async (pdf) => {
    const signature = await signWith(key, pdf, key.getCreationTime());
    const values = by === 'receiver' ? [signature, publicKeyBytes(key)] : [signature];
    return { by, values: values.map(toBase64Url) };
  };

const LINE =
  /\n(%Handback-Pages-1 (requester|receiver|company) ([\w. -]{1,4000})\n)startxref\n\d{1,10}\n%%EOF\n/;

export async function withSignedPages(rendered: Bytes, sign: SignPages): Promise<Bytes> {
  const pdf = concat([rendered, utf8('\n')]);
  const { by, values } = await sign(pdf);
  const tail = pdf.length - 64;
  const at = tail + latin1(pdf.subarray(tail)).lastIndexOf('startxref');
  const line = utf8(`%Handback-Pages-1 ${by} ${values.join(' ')}\n`);
  return concat([pdf.subarray(0, at), line, pdf.subarray(at)]);
}

export interface SignedPages extends PageSignature {
  /** The bytes that were signed: the file up to `end`, without the signature's comment line. */
  readonly signed: Bytes;
  /** The length of the file as it was made. Whatever follows was appended later. */
  readonly end: number;
}

export function readSignedPages(pdf: Bytes): SignedPages | undefined {
  const found = LINE.exec(latin1(pdf));
  if (!found) return undefined;
  const [whole, line = '', by, values = ''] = found;
  const [start, end] = [found.index + 1, found.index + whole.length];
  const signed = concat([pdf.subarray(0, start), pdf.subarray(start + line.length, end)]);
  return { by: by as PageSigner, values: values.split(' '), signed, end };
}

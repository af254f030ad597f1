import * as pdf from '@cantoo/pdf-lib';
import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import { type Bytes, concat, latin1 } from '../bytes';
import { ensure, failingAs } from '../errors';
import type { ExpansionBudget } from '../pdf/expansion-budget';
import { below, isString, itemsAt, name, numbersAt } from '../pdf/objects';
import { lastSectionOf, type Revision } from '../pdf/revision';
import { formOf, isSignatureField } from '../pdf/structure';
import { toInstant } from '../time';
import { type TimestampToken, verifyEmbeddedToken } from '../timestamp/rfc3161';
import { parseDer } from './certificate';
import { ATTRIBUTE, attributeOf, type Cms, readSigners, verifyCms } from './cms';
import type { ValidationData } from './revocation';

/** A filled signature field, and how much of the file it claims to cover. */
export interface Field {
  readonly dict: pdf.PDFDict;
  /** The length of the file as it was signed. */
  readonly end: number;
  readonly isTimestamp: boolean;
}

/** A signature that is intact. That says nothing yet about who made it. */
export interface PdfSignature {
  readonly end: number;
  readonly signer: pki.Certificate;
  readonly cms: Cms;
  /** The signing time according to the signer's own clock. */
  readonly claimedTime?: string;
  /** The intact timestamps that cover the signature, whether or not their authority is trusted. */
  readonly stamps: readonly TimestampToken[];
  readonly validation: ValidationData;
}

const MAX_FIELDS = 16;
const DETACHED = ['ETSI.CAdES.detached', 'adbe.pkcs7.detached'].map(name);

/**
 * Lists the filled signature fields in the order of signing, which may differ from the form's
 * order.
 */
export function signedFields({ catalog }: Revision): Field[] {
  const filled = formOf(catalog)
    .filter(isSignatureField)
    .flatMap(({ dict }) => below(dict, 'V') ?? []);
  ensure(filled.length <= MAX_FIELDS, 'too-many-signatures', { limit: MAX_FIELDS });
  return filled
    .map((dict) => {
      const [, , start = 0, length = 0] = numbersAt(dict, 'ByteRange');
      const isTimestamp = dict.lookup(name('SubFilter')) === name('ETSI.RFC3161');
      return { dict, end: start + length, isTimestamp };
    })
    .sort((a, b) => a.end - b.end);
}

/**
 * Verifies all `fields` and returns the signatures, or throws if any field is not intact. A
 * document timestamp is added to the `stamps` of each signature that it covers.
 */
export async function verifySignatures(
  revision: Revision,
  fields: readonly Field[],
  budget: ExpansionBudget,
): Promise<PdfSignature[]> {
  const signatures: PdfSignature[] = [];
  const later: TimestampToken[] = [];
  const validation = storedValidationData(revision, budget);
  for (const field of fields.toReversed()) {
    await failingAs('signature-invalid', async () => {
      const { covered, schema } = signedBytes(revision.bytes, field);
      if (field.isTimestamp) return later.push(await verifyEmbeddedToken(schema, covered));

      const format = field.dict.lookup(name('SubFilter'));
      const [cms, again] = readSigners(schema);
      ensure(
        DETACHED.some((known) => known === format) && !cms.signed.encapContentInfo.eContent,
        'signature-unsupported',
      );
      const signer = await verifyCms(cms, covered, pki.ContentInfo.DATA);
      // Allow a second SignerInfo by the same certificate: PoDoFo signs twice, with two hashes.
      const same = !again || (await verifyCms(again, covered, pki.ContentInfo.DATA)) === signer;
      ensure(same, 'signature-unsupported');
      return signatures.unshift({
        end: field.end,
        signer,
        cms,
        claimedTime: claimedTime(field, cms),
        stamps: [...(await ownStamp(cms)), ...later],
        validation,
      });
    });
  }
  return signatures;
}

/**
 * Returns the bytes that a signature covers, and its parsed content. It must cover a whole
 * revision, except for exactly the hex string that holds the signature itself.
 */
function signedBytes(file: Bytes, { dict, end }: Field): { covered: Bytes; schema: unknown } {
  const [zero, from = 0, to = 0, ...rest] = numbersAt(dict, 'ByteRange');
  const contents = dict.get(name('Contents'));
  ensure(zero === 0 && rest.length === 1 && from > 0 && to < end, 'signature-mismatch');
  ensure(end <= file.length && lastSectionOf(file.subarray(0, end)), 'signature-mismatch');
  ensure(
    contents instanceof pdf.PDFHexString && latin1(file.subarray(from, to)) === contents.toString(),
    'signature-mismatch',
  );
  return {
    covered: concat([file.subarray(0, from), file.subarray(to, end)]),
    schema: parseDer(contents.asBytes()),
  };
}

function claimedTime({ dict }: Field, { info }: Cms): string | undefined {
  const [attribute, entry] = [
    attributeOf(info.signedAttrs, ATTRIBUTE.signingTime),
    dict.lookup(name('M')),
  ];
  try {
    if (attribute instanceof asn1.UTCTime) return toInstant(attribute.toDate());
    return isString(entry) ? toInstant(entry.decodeDate()) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Returns the signature's own timestamp, if it has a valid one. The signature does not cover that
 * timestamp, so an invalid one is treated as absent, not as an error.
 */
async function ownStamp({ info }: Cms): Promise<TimestampToken[]> {
  const token = attributeOf(info.unsignedAttrs, ATTRIBUTE.timestamp);
  const value = info.signature.valueBlock.valueHexView;
  return token
    ? verifyEmbeddedToken(token, value).then(
        (stamp) => [stamp],
        () => [],
      )
    : [];
}

const MAX_STORED = 32;

/**
 * Reads the document security store (ETSI EN 319 142-1, 5.4). Anyone can add to it, so its content
 * is untrusted.
 */
function storedValidationData({ catalog }: Revision, budget: ExpansionBudget): ValidationData {
  const streams = (key: string): Bytes[] =>
    itemsAt(below(catalog, 'DSS'), key)
      .slice(0, MAX_STORED)
      .map((item) => catalog.context.lookup(item))
      .filter((item) => item instanceof pdf.PDFRawStream)
      .map((stream) => budget.contentOf(stream));
  return { certificates: streams('Certs'), crls: streams('CRLs'), responses: streams('OCSPs') };
}

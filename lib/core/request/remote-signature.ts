import { PDFDocument } from '@cantoo/pdf-lib';
import { Certificate } from 'pkijs';
import { type Bytes, concat } from '../bytes';
import { ensure, failingAs } from '../errors';
import { sha256 } from '../keys/hash';
import { fillSlot, fixByteRange, readSlot, reserveSignature } from '../pdf/signature-slot';
import { unsignedCms } from '../signature/cms';

/** A key that a signing service holds for the person. */
export interface RemoteKey {
  /** The certificate chain, starting with the signer's own certificate. */
  readonly certificates: readonly Bytes[];
  readonly algorithm: string;
}

/** A letter that waits for a signature made elsewhere. */
export interface AwaitingSignature {
  /** The hash to sign, which is all that the service sees of the letter. */
  readonly hash: string;
  complete(signature: Bytes): Bytes;
}

/** The slot's room for the signature's value and attributes, in addition to the certificates. */
const OVERHEAD_BYTES = 4096;

/**
 * Appends a signature slot to the letter, and returns the hash to sign. The function is pure, so it
 * can be run again, with the same result, after the browser returns from the service's pages.
 */
export function awaitSignature(
  letter: Bytes,
  { certificates, algorithm }: RemoteKey,
  time: string,
): Promise<AwaitingSignature> {
  return failingAs('remote-failed', async () => {
    const [signer, ...issuers] = certificates.map((der) => Certificate.fromBER(der));
    ensure(signer, 'remote-no-credential');
    const options = { updateMetadata: false, forIncrementalUpdate: true };
    const document = await PDFDocument.load(letter, options);
    reserveSignature(document, new Date(time), {
      title: 'Requester',
      bytes: concat(certificates).length + OVERHEAD_BYTES,
    });
    const updated = await document.commit({ useObjectStreams: false, objectsPerTick: Infinity });
    const pdf = fixByteRange(new Uint8Array(updated), letter.length);
    const digest = sha256(readSlot(pdf, letter.length).covered);
    const cms = unsignedCms(digest, [signer, ...issuers], algorithm);
    return {
      hash: sha256(cms.toBeSigned),
      complete: (signature) => fillSlot(pdf, cms.complete(signature), letter.length),
    };
  });
}

import * as z from 'zod';
import { type Bytes, utf8 } from '../bytes';
import { ensure } from '../errors';
import { type RecipientKey, verifySignature } from '../keys/case-key';
import { sha256 } from '../keys/hash';
import { type InstanceKey, type SignedKind, verifySigned } from '../keys/instance-key';
import { seal, sealingKey, unseal } from '../keys/seal';
import { deriveToken, type Token } from '../keys/token';
import { CATEGORIES } from '../request/terms';
import * as field from '../schema';
import { readAuthentic } from '../unknown-content';
import { keyOf, receiverSchema } from './receiver';

/**
 * A receiver states in advance why it wants data, and which data (WP242). The receiver's own key
 * signs the offer's bytes.
 */
const offerSchema = z.strictObject({
  v: z.literal(1),
  origin: z.string().max(300),
  time: field.instant,
  /** The language of the mails to the receiver. */
  language: field.language,
  receiver: receiverSchema,
  categories: z.array(z.enum(CATEGORIES)).min(1).max(CATEGORIES.length),
});

export type Offer = z.infer<typeof offerSchema>;

const attestationSchema = z.strictObject({
  v: z.literal(1),
  offer: field.digest,
  confirmedAt: field.instant,
});

/**
 * The instance attests that the offer's address was confirmed. This attestation is public, so it
 * has its own type and cannot be used as a mailbox proof.
 */
export const OFFER_ATTESTATION: SignedKind<typeof attestationSchema> = {
  typ: 'handback-offer+jws',
  schema: attestationSchema,
  invalid: 'offer-invalid',
};

const signedOffer = z.object({
  v: z.literal(1),
  offer: field.bytes,
  signature: field.bytes,
  attestation: field.compactJws,
});

export type SignedOffer = z.infer<typeof signedOffer>;

export interface VerifiedOffer extends Offer {
  readonly key: RecipientKey;
}

export const writeOffer = (offer: Offer): Bytes =>
  field.encodeReadableJson(field.parse(offerSchema, offer, 'offer-invalid'));

export async function readOffer(json: Bytes, signature: Bytes): Promise<VerifiedOffer> {
  const key = await signerOf(json, signature);
  return { ...contentOf(json), key };
}

/** The caller must have checked the offer's signature. */
const contentOf = (json: Bytes): Offer =>
  readAuthentic(() => field.decodeJson(offerSchema, json, 'offer-invalid'));

const anyOffer = z.object({
  receiver: z.object({ key: receiverSchema.shape.key, fingerprint: field.keyFingerprint }),
});

/**
 * Checks that the key which an offer names has signed it. That works for an offer of any version.
 */
async function signerOf(json: Bytes, signature: Bytes): Promise<RecipientKey> {
  const key = await keyOf(field.decodeJson(anyOffer, json, 'offer-invalid').receiver);
  await verifySignature(key, json, signature);
  return key;
}

// The fingerprint in a receiver's link gives both the token that finds its offer and the key that
// opens it. The instance stores neither the fingerprint nor that key, so an attacker who steals the
// database cannot identify a receiver without its link.

export type OfferToken = Token<'offer'>;

export const offerToken = (fingerprint: string): OfferToken =>
  deriveToken(utf8(fingerprint), 'offer/token');

export const sealOffer = (fingerprint: string, signed: SignedOffer): Promise<Bytes> =>
  seal(
    sealingKey(utf8(fingerprint), 'offer/key'),
    'offer',
    field.encodeJson(signedOffer.encode(signed)),
  );

/**
 * Unseals and verifies an offer. The seal proves nothing, because the instance has seen the
 * fingerprint and could seal anything. What binds the offer to the link is its signature by the key
 * with that fingerprint.
 */
export async function openOffer(
  fingerprint: string,
  sealed: Bytes,
  instanceKey: InstanceKey,
): Promise<VerifiedOffer> {
  const json = await unseal(
    sealingKey(utf8(fingerprint), 'offer/key'),
    'offer',
    sealed,
    'offer-invalid',
  );
  const { offer, signature, attestation } = field.decodeJson(signedOffer, json, 'offer-invalid');
  const key = await signerOf(offer, signature);
  ensure(key.getFingerprint() === fingerprint, 'key-swapped');
  const attested = await verifySigned(OFFER_ATTESTATION, attestation, instanceKey);
  ensure(attested.offer === sha256(offer), 'offer-invalid');
  return { ...contentOf(offer), key };
}

export const offerLink = (origin: string, fingerprint: string): string =>
  `${origin}/to#${fingerprint}`;

/**
 * Extracts the fingerprint from a receiver's link or its fragment. It tolerates the escaping,
 * whitespace and invisible characters that mail systems and word processors add.
 */
export function fingerprintIn(text: string): string {
  const fragment = text.split(/#|%(?:25)*23/).at(-1) ?? '';
  const [fingerprint] =
    /^[0-9a-f]{40}(?![0-9a-f])/.exec(fragment.replace(/[\s\p{Cf}]/gu, '').toLowerCase()) ?? [];
  ensure(fingerprint, 'offer-link-invalid');
  return fingerprint;
}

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

/** What a receiver says first (WP242): why it wants data, and which. Its own key signs these bytes. */
const offerSchema = z.strictObject({
  v: z.literal(1),
  origin: z.string().max(300),
  time: field.instant,
  /** Of the mails to it. */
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

/** The instance's word that the offer's address was confirmed. Being public, it is of no use as a mailbox proof. */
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
  return { ...readAuthentic(() => field.decodeJson(offerSchema, json, 'offer-invalid')), key };
}

const anyOffer = z.object({
  receiver: z.object({ key: receiverSchema.shape.key, fingerprint: field.keyFingerprint }),
});

/** Checks that the key which an offer names has signed it. That works for an offer of any version. */
async function signerOf(json: Bytes, signature: Bytes): Promise<RecipientKey> {
  const key = await keyOf(field.decodeJson(anyOffer, json, 'offer-invalid').receiver);
  await verifySignature(key, json, signature);
  return key;
}

// The fingerprint in a receiver's link finds its offer and opens it. The instance keeps neither the
// fingerprint nor the key, so its database names no receiver to a thief who lacks that link.

export type OfferToken = Token<'offer'>;

export const offerToken = (fingerprint: string): OfferToken =>
  deriveToken(utf8(fingerprint), 'offer/token');

export const sealOffer = (fingerprint: string, signed: SignedOffer): Promise<Bytes> =>
  seal(
    sealingKey(utf8(fingerprint), 'offer/key'),
    'offer',
    field.encodeJson(signedOffer.encode(signed)),
  );

/** The instance has seen the fingerprint and could seal anything. The key's own signature is what binds the offer to the link. */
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
  ensure((await signerOf(offer, signature)).getFingerprint() === fingerprint, 'key-swapped');
  const attested = await verifySigned(OFFER_ATTESTATION, attestation, instanceKey);
  ensure(attested.offer === sha256(offer), 'offer-invalid');
  return readOffer(offer, signature);
}

export const offerLink = (origin: string, fingerprint: string): string =>
  `${origin}/to#${fingerprint}`;

/** From a link or its fragment, however a mail system or a word processor left it. */
export function fingerprintIn(text: string): string {
  const fragment = text.split(/#|%(?:25)*23/).at(-1) ?? '';
  const [fingerprint] =
    /^[0-9a-f]{40}(?![0-9a-f])/.exec(fragment.replace(/[\s\p{Cf}]/gu, '').toLowerCase()) ?? [];
  ensure(fingerprint, 'offer-link-invalid');
  return fingerprint;
}

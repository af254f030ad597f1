import * as z from 'zod';
import { fromBase64Url } from '../bytes';
import { ensure, failingAs } from '../errors';
import { readRecipientKey, type RecipientKey } from '../keys/case-key';
import { LIMITS } from '../request/terms';
import * as field from '../schema';

/**
 * A company that receives data under Article 20(2), as it describes itself. Only its mailbox is
 * confirmed.
 */
export const receiverSchema = z.strictObject({
  name: field.line(LIMITS.name),
  address: field.address,
  purpose: field.line(LIMITS.purpose),
  fingerprint: field.keyFingerprint,
  key: field.base64Url(2048),
});

export type Receiver = z.infer<typeof receiverSchema>;

/**
 * The part `receiver.json`, which names the receiver into whose inbox the instance put a transfer.
 */
export const receiverRecord = receiverSchema.omit({ key: true }).extend({ v: z.literal(1) });

export type ReceiverRecord = z.infer<typeof receiverRecord>;

/**
 * Parses a public key. Throws `key-swapped` unless it has the stated fingerprint, which is the one
 * that people are shown.
 */
export async function keyOf(holder: Pick<Receiver, 'key' | 'fingerprint'>): Promise<RecipientKey> {
  const key = await failingAs('key-invalid', () => readRecipientKey(fromBase64Url(holder.key)));
  ensure(key.getFingerprint() === holder.fingerprint, 'key-swapped');
  return key;
}

import * as z from 'zod';
import { fromBase64Url } from '../bytes';
import { ensure, failingAs } from '../errors';
import { readRecipientKey, type RecipientKey } from '../keys/case-key';
import { LIMITS } from '../request/terms';
import * as field from '../schema';

/** A company that takes data under Article 20(2), in its own words. Only its mailbox is confirmed. */
export const receiverSchema = z.strictObject({
  name: field.line(LIMITS.name),
  address: field.address,
  purpose: field.line(LIMITS.purpose),
  fingerprint: field.keyFingerprint,
  key: field.base64Url(2048),
});

export type Receiver = z.infer<typeof receiverSchema>;

/** `receiver.json`: whose inbox the instance put a transfer in. */
export const receiverRecord = receiverSchema.omit({ key: true }).extend({ v: z.literal(1) });

export type ReceiverRecord = z.infer<typeof receiverRecord>;

/** It must be the key whose fingerprint is shown. */
export async function keyOf(holder: Pick<Receiver, 'key' | 'fingerprint'>): Promise<RecipientKey> {
  const key = await failingAs('key-invalid', () => readRecipientKey(fromBase64Url(holder.key)));
  ensure(key.getFingerprint() === holder.fingerprint, 'key-swapped');
  return key;
}

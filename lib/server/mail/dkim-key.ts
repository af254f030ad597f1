import { failingAs } from '@/lib/core/errors';
import { DKIM_KEY } from '@/lib/core/mail/signed-by';
import { toInstant } from '@/lib/core/time';
import type { Context } from '../context';

/**
 * Looks up the DKIM key record at `name`, and returns the instance's signed and dated attestation
 * of it. Returns undefined if DNS has no key there, or the key was revoked.
 */
export async function attestedDkimKey(
  { dns, keys, now }: Context,
  name: string,
): Promise<string | undefined> {
  const records = await failingAs('dns-failed', () => dns.txt(name));
  const record = records.find(
    (text) => text.length <= 1500 && /^[ -~]+$/.test(text) && /(^|;) *p *= *[^; ]/.test(text),
  );
  return record && keys.signer.sign(DKIM_KEY, { v: 1, name, record, time: toInstant(now()) });
}

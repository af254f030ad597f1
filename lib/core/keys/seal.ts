import { type Branded, type Bytes, concat, randomBytes, utf8 } from '../bytes';
import { ensure, type ErrorCode, failingAs } from '../errors';
import { derive, type Label } from './derive';

/**
 * A key for the symmetric encryption of small values. A sealed value is
 * `version (1) ‖ nonce (12) ‖ AES-256-GCM ciphertext`. Its context is authenticated but not stored,
 * so the value can only be unsealed for the purpose that it was sealed for.
 */
export type SealingKey = Branded<Bytes, 'sealing key'>;

const VERSION = 1;
const NONCE_BYTES = 12;

export const sealingKey = (secret: Uint8Array, label: Label): SealingKey =>
  derive(secret, label) as SealingKey;

export async function seal(key: SealingKey, context: string, plaintext: Bytes): Promise<Bytes> {
  const nonce = randomBytes(NONCE_BYTES);
  const ciphertext = await crypto.subtle.encrypt(gcm(nonce, context), await aes(key), plaintext);
  return concat([Uint8Array.of(VERSION), nonce, new Uint8Array(ciphertext)]);
}

export function unseal(
  key: SealingKey,
  context: string,
  sealed: Bytes,
  failure: ErrorCode,
): Promise<Bytes> {
  return failingAs(failure, async () => {
    ensure(sealed[0] === VERSION, failure);
    const nonce = sealed.subarray(1, 1 + NONCE_BYTES);
    const ciphertext = sealed.subarray(1 + NONCE_BYTES);
    return new Uint8Array(
      await crypto.subtle.decrypt(gcm(nonce, context), await aes(key), ciphertext),
    );
  });
}

const aes = (key: SealingKey): Promise<CryptoKey> =>
  crypto.subtle.importKey('raw', key, 'AES-GCM', false, ['encrypt', 'decrypt']);

const gcm = (iv: Bytes, context: string): AesGcmParams => ({
  name: 'AES-GCM',
  iv,
  additionalData: utf8(`handback/v${VERSION}/${context}`),
});

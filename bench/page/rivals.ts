// The baselines for our pipeline: `age-encryption` and bare WebCrypto. Each runs in a worker.
import { Decrypter, Encrypter, generateIdentity, identityToRecipient } from 'age-encryption';
import { expose } from 'comlink';
import { type Bytes, randomBytes } from '@/lib/core/bytes';
import { SEGMENT_BYTES } from '@/lib/core/delivery/manifest';
import { chunksOf } from '@/lib/core/streams';

const CHUNK_BYTES = 256 * 1024;
const TAG_BYTES = 16;

const identity = generateIdentity();
const key = crypto.subtle.generateKey({ name: 'AES-GCM', length: 256 }, false, [
  'encrypt',
  'decrypt',
]);
// Reusing one nonce does not affect the speed, and nothing here is secret.
const gcm = { name: 'AES-GCM', iv: randomBytes(12) };

/**
 * Consumes `chunks` and returns their length. With `keep`, the blob holds them for later
 * decryption.
 */
async function drain(chunks: AsyncIterable<Uint8Array>, keep = false): Promise<[number, Blob]> {
  const kept: Bytes[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    if (keep) kept.push(chunk as Bytes);
  }
  return [length, new Blob(kept)];
}

/** Does only the cryptography: one SHA-256 for each segment, and AES-GCM on each of its chunks. */
async function* bare(direction: 'encrypt' | 'decrypt', input: Blob): AsyncGenerator<Bytes> {
  const chunk = CHUNK_BYTES + (direction === 'decrypt' ? TAG_BYTES : 0);
  const segment = (SEGMENT_BYTES / CHUNK_BYTES) * chunk;
  for (let start = 0; start < input.size; start += segment) {
    const bytes = new Uint8Array(await input.slice(start, start + segment).arrayBuffer());
    await crypto.subtle.digest('SHA-256', bytes);
    for (let at = 0; at < bytes.length; at += chunk)
      yield new Uint8Array(
        await crypto.subtle[direction](gcm, await key, bytes.subarray(at, at + chunk)),
      );
  }
}

const rivals = {
  async ageEncrypt(input: Blob, keep = false) {
    const encrypter = new Encrypter();
    encrypter.addRecipient(await identityToRecipient(await identity));
    return drain(chunksOf(await encrypter.encrypt(input.stream())), keep);
  },
  async ageDecrypt(input: Blob) {
    const decrypter = new Decrypter();
    decrypter.addIdentity(await identity);
    return drain(chunksOf(await decrypter.decrypt(input.stream())));
  },
  bareEncrypt: (input: Blob, keep = false) => drain(bare('encrypt', input), keep),
  bareDecrypt: (input: Blob) => drain(bare('decrypt', input)),
};

export type Rivals = typeof rivals;

expose(rivals);

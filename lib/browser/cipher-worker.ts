import { expose, transfer } from 'comlink';
import { type Bytes, fromBase64Url } from '@/lib/core/bytes';
import { localCipher } from '@/lib/core/delivery/cipher';
import { importCaseKey, readRecipientKey } from '@/lib/core/keys/case-key';
import { library } from '@/lib/core/keys/openpgp';
import { carryErrors } from './worker-errors';

/**
 * Caches parsed keys. Parsing a key verifies its signatures, and all segments of a delivery use the
 * same key.
 */
function remembering<Key>(read: (text: string) => Promise<Key>): (text: string) => Promise<Key> {
  const known = new Map<string, Promise<Key>>();
  return (text) => {
    const key = known.get(text) ?? read(text);
    known.set(text, key);
    return key;
  };
}

const recipientKey = remembering((text) => readRecipientKey(fromBase64Url(text)));
const caseKey = remembering(importCaseKey);

/** Wraps `localCipher`. Keys are passed as text, and buffers are transferred instead of copied. */
const work = {
  async sealSegment(keys: string[], plaintext: Bytes) {
    const recipients = await Promise.all(keys.map(recipientKey));
    const segment = await localCipher.sealSegment(recipients, plaintext);
    return transfer(segment, [segment.ciphertext.buffer]);
  },
  async openSegment(key: string, ciphertext: Bytes, hash: string) {
    const plaintext = await localCipher.openSegment(await caseKey(key), ciphertext, hash);
    return transfer(plaintext, [plaintext.buffer]);
  },
  async openMessage(
    key: string,
    mostBytes: number,
    next: () => Promise<Bytes | undefined>,
    write?: (plaintext: Bytes) => Promise<void>,
  ) {
    const move = write && ((block: Bytes) => write(transfer(block, [block.buffer])));
    return localCipher.openMessage(await caseKey(key), { mostBytes, next, write: move });
  },
  /**
   * Loads everything that the other methods need. If this fails, the page can still fall back to
   * its own thread, since no buffer has been transferred yet.
   */
  async ready() {
    await library();
  },
};

export type CipherWork = typeof work;

carryErrors();
expose(work);

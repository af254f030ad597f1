import { expose, transfer } from 'comlink';
import { type Bytes, fromBase64Url } from '@/lib/core/bytes';
import { localCipher } from '@/lib/core/delivery/cipher';
import { importCaseKey, readRecipientKey } from '@/lib/core/keys/case-key';
import { library } from '@/lib/core/keys/openpgp';
import { carryErrors } from './worker-errors';

/** Reading a key checks its signatures, and a delivery's segments all bring the same one. */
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

/** `localCipher`, with keys as text and buffers that move instead of being copied. */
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
  /** Loads all that the others need, while a failure can still be made up for. */
  async ready() {
    await library();
  },
};

export type CipherWork = typeof work;

carryErrors();
expose(work);

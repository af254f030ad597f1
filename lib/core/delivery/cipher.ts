import type { Bytes } from '../bytes';
import { HandbackError, isHandbackError } from '../errors';
import { type CaseKey, decryptWith, encryptBulk, type RecipientKey } from '../keys/case-key';
import { decryptUnchecked } from '../keys/foreign-message';
import { sha256Bulk } from '../keys/hash';
import { inBlocks } from '../streams';

export interface Segment {
  readonly ciphertext: Bytes;
  readonly hash: string;
}

/** One reading of a single message, from its start to its integrity check. */
export interface MessagePass {
  readonly mostBytes: number;
  /** Gives nothing at the end. */
  readonly next: () => Promise<Bytes | undefined>;
  /** What it gets is unchecked until the pass has ended well. */
  readonly write?: (plaintext: Bytes) => Promise<void>;
  /** Ends a worker, which a message of a million empty packets could keep busy for hours. */
  readonly signal?: AbortSignal;
}

/** The heavy work on a delivery, wherever it runs. A buffer that is passed in may be taken away. */
export interface Cipher {
  /** How many segments it works on at once. */
  readonly lanes: number;
  sealSegment(keys: readonly RecipientKey[], plaintext: Bytes): Promise<Segment>;
  /** A refusal's details hold the `hash` that the segment has. */
  openSegment(key: CaseKey, ciphertext: Bytes, expectedHash: string): Promise<Bytes>;
  openMessage(key: CaseKey, pass: MessagePass): Promise<{ name: string; size: number }>;
}

const WRITE_BYTES = 512 * 1024;

/** On the caller's thread. */
export const localCipher: Cipher = {
  lanes: 1,

  async sealSegment(keys, plaintext) {
    const ciphertext = await encryptBulk(keys, plaintext);
    return { ciphertext, hash: await sha256Bulk(ciphertext) };
  },

  async openSegment(key, ciphertext, expectedHash) {
    const hash = await sha256Bulk(ciphertext);
    if (hash !== expectedHash) throw new HandbackError(await diagnose(key, ciphertext), { hash });
    return decryptWith(key, ciphertext, 'segment-undecryptable');
  },

  async openMessage(key, { mostBytes, next, write }) {
    // The library wraps what its input throws, and a lost connection must not read as damage.
    const failures: unknown[] = [];
    const chunks = async function* (): AsyncGenerator<Bytes> {
      try {
        for (let chunk = await next(); chunk; chunk = await next()) yield chunk;
      } catch (error) {
        failures.push(error);
        throw error;
      }
    };
    try {
      const { name, content } = await decryptUnchecked(key, chunks(), mostBytes);
      let size = 0;
      for await (const block of inBlocks(content, WRITE_BYTES)) {
        size += block.length;
        await write?.(block);
      }
      return { name, size };
    } catch (error) {
      throw failures[0] ?? error;
    }
  },
};

/** The segment is refused already. This only tells damage from a sound message of another delivery. */
async function diagnose(
  key: CaseKey,
  ciphertext: Bytes,
): Promise<'segment-foreign' | 'segment-altered'> {
  try {
    await decryptWith(key, ciphertext, 'segment-altered');
    return 'segment-foreign';
  } catch (error) {
    return isHandbackError(error, 'wrong-key') ? 'segment-foreign' : 'segment-altered';
  }
}

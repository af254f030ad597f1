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

/**
 * The input and output of one pass over a delivery that is a single OpenPGP message, from its start
 * to its integrity check.
 */
export interface MessagePass {
  /** The most bytes to which the message may decompress. */
  readonly mostBytes: number;
  /** Returns the next chunk of ciphertext, or undefined at the end. */
  readonly next: () => Promise<Bytes | undefined>;
  /** Receives the plaintext, which is unauthenticated until the pass has ended without an error. */
  readonly write?: (plaintext: Bytes) => Promise<void>;
  /**
   * Aborting terminates the worker. A message of a million empty packets could otherwise keep it
   * busy for hours.
   */
  readonly signal?: AbortSignal;
}

/**
 * Encrypts and decrypts deliveries, on this thread or in workers. A buffer that is passed in may be
 * transferred to a worker, so the caller must not use it again.
 */
export interface Cipher {
  /** How many segments it works on at once. */
  readonly lanes: number;
  sealSegment(keys: readonly RecipientKey[], plaintext: Bytes): Promise<Segment>;
  /**
   * Checks a segment's hash and decrypts it. On a mismatch, the error's `details.hash` is the hash
   * that the segment actually has.
   */
  openSegment(key: CaseKey, ciphertext: Bytes, expectedHash: string): Promise<Bytes>;
  openMessage(key: CaseKey, pass: MessagePass): Promise<{ name: string; size: number }>;
}

const WRITE_BYTES = 512 * 1024;

/** A cipher that runs on the caller's thread. */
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
    // OpenPGP.js wraps errors from its input stream. Keep the original error, so that a lost
    // connection is not reported as a damaged message.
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

/**
 * Chooses the error code for a segment whose hash is wrong. The segment is rejected either way:
 * this only tells a damaged segment from an intact one that belongs to another delivery.
 */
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

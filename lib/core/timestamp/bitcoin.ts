import { sha256 } from '@noble/hashes/sha2.js';
import { type Bytes, fromHex, sameBytes, toHex } from '../bytes';
import { ensure } from '../errors';
import { SECOND, toInstant } from '../time';

export interface BitcoinBlock {
  readonly height: number;
  /**
   * The block hash as explorers show it. A header does not contain its height, so `height` is
   * confirmed only by comparing this hash with the real block's.
   */
  readonly hash: string;
  readonly time: string;
}

const TARGET_AT_DIFFICULTY_ONE = 0xffffn << 208n;

/**
 * The lowest difficulty accepted for a header of this date. A header sets its own target, so anyone
 * can make one that meets it. Every real block since 2014 is above these minimums.
 *
 * An attacker gains nothing by backdating a forged header to get the lower minimum, because a stamp
 * that is older than what it stamps is rejected.
 */
const leastDifficulty = (time: string): bigint => (time < '2020' ? 10n ** 9n : 10n ** 13n);

/** Parses a block header from 160 hex digits, ignoring white space, quotes, case and a `0x`. */
export function readHeader(typed: string): Bytes {
  const hex = typed
    .replace(/[\s"']/g, '')
    .replace(/^0x/i, '')
    .toLowerCase();
  ensure(/^[0-9a-f]{160}$/.test(hex), 'header-malformed', { found: hex.length });
  return fromHex(hex);
}

/**
 * Verifies that `message` is the header's Merkle root, and that the header has as much proof of
 * work as a real block.
 */
export function confirmInBlock(message: Bytes, height: number, header: Bytes): BitcoinBlock {
  const fields = new DataView(header.buffer, header.byteOffset, header.length);
  const time = toInstant(new Date(fields.getUint32(68, true) * SECOND));
  const bits = fields.getUint32(72, true);
  const target = BigInt(bits & 0x7f_ffff) << BigInt(8 * ((bits >>> 24) - 3));
  const hash = toHex(sha256(sha256(header)).reverse());

  const details = { height: String(height) };
  ensure(
    BigInt(`0x${hash}`) <= target && target <= TARGET_AT_DIFFICULTY_ONE / leastDifficulty(time),
    'header-no-work',
    details,
  );
  ensure(sameBytes(header.subarray(36, 68), message), 'stamp-not-in-block', details);
  return { height, hash, time };
}

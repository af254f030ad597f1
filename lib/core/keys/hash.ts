import { sha256 as sha256Sync } from '@noble/hashes/sha2.js';
import { type Bytes, toHex, utf8 } from '../bytes';

/** SHA-256 in lower-case hex, the form in which every format holds a digest. */
export const sha256 = (data: Uint8Array | string): string =>
  toHex(sha256Sync(typeof data === 'string' ? utf8(data) : data));

/** The same digest through WebCrypto, which is much faster on segments and does not block. */
export const sha256Bulk = async (data: Bytes): Promise<string> =>
  toHex(new Uint8Array(await crypto.subtle.digest('SHA-256', data)));

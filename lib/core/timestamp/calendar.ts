import { type Bytes, fromHex, randomBytes, toHex } from '../bytes';
import { ensure } from '../errors';
import { decodeStamp } from './codec';
import { type Fetch, fetchSmall } from './fetch-small';
import {
  attestationsOf,
  claimedHeight,
  extend,
  merge,
  OP,
  op,
  type Proof,
  type Stamp,
  stampOf,
} from './proof';

export interface Calendars {
  readonly urls: readonly string[];
  readonly fetch: Fetch;
}

export const PUBLIC_CALENDARS = [
  'https://a.pool.opentimestamps.org',
  'https://b.pool.opentimestamps.org',
  'https://a.pool.eternitywall.com',
  'https://ots.btc.catallaxy.com',
];

/** The addresses that the pools above put into their pending attestations. */
const PUBLIC_UPGRADE_URI =
  /^https:\/\/[a-z0-9.-]+\.calendar\.(opentimestamps\.org|eternitywall\.com|catallaxy\.com)$/;

const MAX_REPLY_BYTES = 10_000;

/**
 * Submits a digest to every calendar, and merges all answers into one proof. Throws only if no
 * calendar answers.
 */
export async function stampDigest(digest: string, calendars: Calendars): Promise<Proof> {
  const root = stampOf(fromHex(digest));
  // The nonce hides the digest from the calendars, and from anyone who shares a Merkle tree with
  // us.
  const tip = extend(root, op(OP.append, randomBytes(16)), op(OP.sha256));
  const replies = await Promise.all(
    calendars.urls.map((url) => ask(calendars, `${url}/digest`, tip.message, tip.message)),
  );
  for (const reply of replies) if (reply) merge(tip, reply);
  ensure(replies.some(Boolean), 'calendars-unreachable');
  return { hashTag: OP.sha256, root };
}

/**
 * Asks the calendar of each pending attestation for an update, and merges into `proof` the answers
 * that reach a Bitcoin block.
 */
export async function upgradeProof(proof: Proof, calendars: Calendars): Promise<void> {
  await Promise.all(
    attestationsOf(proof.root).map(async ({ attestation, at }) => {
      if (attestation.kind !== 'pending' || !mayFollow(attestation.uri, calendars)) return;
      const reply = await ask(
        calendars,
        `${attestation.uri}/timestamp/${toHex(at.message)}`,
        at.message,
      );
      if (reply && claimedHeight(reply) !== undefined) merge(at, reply);
    }),
  );
}

/**
 * The URI comes from a proof and is untrusted, so only configured or well-known calendars are
 * asked.
 */
const mayFollow = (uri: string, { urls }: Calendars): boolean =>
  urls.includes(uri) || PUBLIC_UPGRADE_URI.test(uri);

/**
 * Returns a calendar's answer, or undefined if it is down, slow, garbled or not ready. To the
 * caller these all mean the same: retry later.
 */
async function ask(
  calendars: Calendars,
  url: string,
  message: Bytes,
  body?: Bytes,
): Promise<Stamp | undefined> {
  try {
    const init = {
      method: body ? 'POST' : 'GET',
      body,
      headers: { Accept: 'application/vnd.opentimestamps.v1' },
    };
    return decodeStamp(await fetchSmall(calendars.fetch, url, init, MAX_REPLY_BYTES), message);
  } catch {
    return undefined;
  }
}

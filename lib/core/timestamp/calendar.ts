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

/** The pools above answer under these names. */
const PUBLIC_UPGRADE_URI =
  /^https:\/\/[a-z0-9.-]+\.calendar\.(opentimestamps\.org|eternitywall\.com|catallaxy\.com)$/;

const MAX_REPLY_BYTES = 10_000;

/** Asks every calendar, and keeps every answer. It fails only if there is none. */
export async function stampDigest(digest: string, calendars: Calendars): Promise<Proof> {
  const root = stampOf(fromHex(digest));
  // The nonce keeps the digest from the calendars, and from whoever shares a Merkle tree with us.
  const tip = extend(root, op(OP.append, randomBytes(16)), op(OP.sha256));
  const replies = await Promise.all(
    calendars.urls.map((url) => ask(calendars, `${url}/digest`, tip.message, tip.message)),
  );
  for (const reply of replies) if (reply) merge(tip, reply);
  ensure(replies.some(Boolean), 'calendars-unreachable');
  return { hashTag: OP.sha256, root };
}

/** Asks after each pending attestation, and adds to `proof` the answers that reach a block. */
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

/** The address comes out of a proof, so it is a stranger's choice until it is found on a list. */
const mayFollow = (uri: string, { urls }: Calendars): boolean =>
  urls.includes(uri) || PUBLIC_UPGRADE_URI.test(uri);

/** Down, slow, garbled and "not yet" all mean the same to the caller: try later. */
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

import { fromHex, readUpTo, utf8 } from '@/lib/core/bytes';
import { type Clock, SECOND } from '@/lib/core/time';
import { encodeStamp } from '@/lib/core/timestamp/codec';
import { extend, OP, op, type Stamp, stampOf } from '@/lib/core/timestamp/proof';

const MAX_DIGEST_BYTES = 64;
const WAIT = 3 * SECOND;

/**
 * A stand-in OpenTimestamps calendar that speaks the real protocol but anchors nothing. After a few
 * seconds it claims Bitcoin block 0, from 2009, whose header can never confirm a proof. It keeps no
 * state: as in a real calendar, a commitment starts with the time at which it was made.
 */
export async function practiceCalendar(
  request: Request,
  uri: string,
  now: Clock,
): Promise<Response> {
  const { pathname } = new URL(request.url);
  if (request.method === 'POST' && pathname.endsWith('/digest')) {
    const digest = await readUpTo(request.body, MAX_DIGEST_BYTES, () => new RangeError()).catch(
      () => undefined,
    );
    if (!digest) return new Response('digest too long', { status: 400 });
    const seconds = new Uint8Array(4);
    new DataView(seconds.buffer).setUint32(0, now().getTime() / SECOND);
    const stamp = stampOf(digest);
    extend(stamp, op(OP.sha256), op(OP.prepend, seconds)).attestations.push({
      kind: 'pending',
      uri,
    });
    return reply(stamp);
  }

  const hex = /\/timestamp\/([0-9a-f]{72})$/.exec(pathname)?.[1];
  if (!hex || now().getTime() < parseInt(hex.slice(0, 8), 16) * SECOND + WAIT) {
    return new Response('Pending confirmation', { status: 404 });
  }
  const stamp = stampOf(fromHex(hex));
  extend(stamp, op(OP.append, utf8('practice')), op(OP.sha256)).attestations.push({
    kind: 'bitcoin',
    height: 0,
  });
  return reply(stamp);
}

const reply = (stamp: Stamp): Response =>
  new Response(encodeStamp(stamp), { headers: { 'Content-Type': 'application/octet-stream' } });

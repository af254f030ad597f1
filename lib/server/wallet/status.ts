import { inflateSync } from 'node:zlib';
import * as z from 'zod';
import { fromUtf8 } from '@/lib/core/bytes';
import { ensure, HandbackError } from '@/lib/core/errors';
import { listedSigner, type Pid } from '@/lib/core/identity/pid';
import { verifyTyped } from '@/lib/core/identity/presentation';
import { DAY, SECOND } from '@/lib/core/time';
import { fetchSmall } from '@/lib/core/timestamp/fetch-small';
import type { Context } from '../context';
import { isSecureAddress } from '../settings/reader';

const MOST = { fetched: 4_000_000, unpacked: 32_000_000 };

const reference = z.object({
  status_list: z.object({ idx: z.int().nonnegative(), uri: z.string().refine(isSecureAddress) }),
});

const LIST = {
  typ: 'statuslist+jwt',
  invalid: 'wallet-status-unknown',
  schema: z.object({
    sub: z.string(),
    iat: z.number(),
    exp: z.number().optional(),
    status_list: z.object({ bits: z.literal([1, 2, 4, 8]), lst: z.string() }),
  }),
} as const;

/**
 * Checks a credential against its issuer's Token Status List. Returns true if it is valid, and
 * false if it names no list. Throws if it is revoked, or if its status cannot be determined. The
 * list's URL is signed by a listed issuer, so an attacker cannot choose what the server fetches.
 */
export async function checkStatus(
  { fetch, now }: Context,
  { claims, anchor }: Pid,
): Promise<boolean> {
  if (claims.status === undefined) return false;
  const read = async (): Promise<number> => {
    const { idx, uri } = reference.parse(claims.status).status_list;
    const init = { headers: { Accept: 'application/statuslist+jwt' } };
    const jwt = fromUtf8(await fetchSmall(fetch, uri, init, MOST.fetched)).trim();
    const {
      sub,
      iat,
      exp,
      status_list: list,
    } = await verifyTyped(jwt, (await listedSigner(jwt, [anchor], now())).key, LIST);
    ensure(
      sub === uri && now().getTime() < (exp ?? iat + (30 * DAY) / SECOND) * SECOND,
      LIST.invalid,
    );
    const bytes = inflateSync(Buffer.from(list.lst, 'base64url'), {
      maxOutputLength: MOST.unpacked,
    });
    const bit = idx * list.bits;
    return (bytes.readUInt8(Math.floor(bit / 8)) >> (bit % 8)) & (2 ** list.bits - 1);
  };
  const status = await read().catch((cause: unknown) => {
    throw new HandbackError(LIST.invalid, {}, { cause });
  });
  ensure(status === 0, 'wallet-revoked');
  return true;
}

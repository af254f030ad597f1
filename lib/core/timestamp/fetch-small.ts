import { type Bytes, readUpTo } from '../bytes';
import { SECOND } from '../time';

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/**
 * Fetches at most `limit` bytes from a third-party service. Throws on a timeout, a redirect, an
 * error status or a longer reply.
 */
export async function fetchSmall(
  fetch: Fetch,
  url: string,
  init: RequestInit,
  limit: number,
): Promise<Bytes> {
  const response = await fetch(url, {
    ...init,
    redirect: 'error',
    signal: AbortSignal.timeout(15 * SECOND),
  });
  const reply = await readUpTo(response.body, limit, () => new RangeError('The reply is too long'));
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  return reply;
}

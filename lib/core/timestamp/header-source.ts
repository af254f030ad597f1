import { base64 } from '@scure/base';
import * as z from 'zod';
import { type Bytes, fromUtf8, utf8 } from '../bytes';
import { HandbackError } from '../errors';
import { decodeJson, digest } from '../schema';
import { unescaped } from '../text/url';
import { readHeader } from './bitcoin';
import { type Fetch, fetchSmall } from './fetch-small';

/** Where block headers can be asked for. A node's URL may hold its RPC login. */
export interface HeaderSource {
  readonly kind: 'esplora' | 'node';
  readonly url: string;
}

const MAX_REPLY_BYTES = 4096;

/**
 * Fetches the block header at `height`. A busy, hanging or garbled source always throws
 * `header-unavailable`, which does not mean that the proof is invalid.
 */
export function fetchHeader(
  { kind, url }: HeaderSource,
  height: number,
  fetch: Fetch,
): Promise<Bytes> {
  const get = async (path: string): Promise<string> =>
    fromUtf8(await fetchSmall(fetch, url.replace(/\/+$/, '') + path, {}, MAX_REPLY_BYTES)).trim();
  const call = async (method: string, ...params: unknown[]): Promise<string> => {
    const { origin, pathname, username, password } = new URL(url);
    const login = base64.encode(utf8(unescaped(`${username}:${password}`)));
    const init = {
      method: 'POST',
      headers: { Authorization: `Basic ${login}`, 'Content-Type': 'application/json' },
      body: JSON.stringify({ jsonrpc: '1.0', id: 'handback', method, params }),
    };
    const reply = await fetchSmall(fetch, origin + pathname, init, MAX_REPLY_BYTES);
    return decodeJson(z.object({ result: z.string() }), reply, 'header-unavailable').result;
  };
  const ask = async (): Promise<Bytes> =>
    readHeader(
      kind === 'node'
        ? await call('getblockheader', await call('getblockhash', height), false)
        : await get(`/block/${digest.parse(await get(`/block-height/${height}`))}/header`),
    );
  return ask().catch((cause: unknown) => {
    throw new HandbackError('header-unavailable', { height: String(height) }, { cause });
  });
}

import { createHash, randomUUID } from 'node:crypto';
import { open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { DOMParser } from '@xmldom/xmldom';
import { AwsClient } from 'aws4fetch';
import pLimit from 'p-limit';
import type { Bytes } from '@/lib/core/bytes';
import { streamOf } from '@/lib/core/streams';
import { MINUTE, SECOND } from '@/lib/core/time';
import type { Bucket } from '../settings/storage';
import { outage } from '../system/outage';
import { type Blobs, checkedKey } from './blobs';

interface Payload {
  readonly size: number;
  readonly sha256: string;
  readonly open: () => ReadableStream<Uint8Array>;
}

const failed = outage('storage-unavailable');
const RETRIES = [100, 500];

const textsIn = (xml: string, tag: string): string[] =>
  Array.from(
    new DOMParser().parseFromString(xml, 'text/xml').getElementsByTagName(tag),
    ({ textContent }) => textContent ?? '',
  );

export function s3Blobs({ url, prefix, ...login }: Bucket): Blobs {
  const signer = new AwsClient({ ...login, service: 's3' });
  const addressOf = (key: string): string => `${url}/${prefix}${checkedKey(key)}`;

  async function attempt(method: string, address: string, payload?: Payload): Promise<Response> {
    const { headers } = await signer.sign(address, {
      method,
      headers: payload ? { 'X-Amz-Content-Sha256': payload.sha256 } : {},
    });
    // The timeout ends when the response starts. Its body may then take as long as the reader
    // needs.
    const stop = new AbortController();
    const timer = setTimeout(() => stop.abort(), payload ? 5 * MINUTE : 20 * SECOND);
    const init = {
      method,
      headers: {
        ...Object.fromEntries(headers),
        ...(payload && { 'Content-Length': String(payload.size) }),
      },
      body: payload?.size ? payload.open() : undefined,
      duplex: 'half',
      redirect: 'error',
      signal: stop.signal,
    } as const;
    return fetch(address, init).finally(() => clearTimeout(timer));
  }

  /**
   * Makes a request, with retries after network errors and 5xx responses. Returns undefined if the
   * key does not exist, but throws if the bucket does not.
   */
  async function call(
    method: string,
    address: string,
    payload?: Payload,
  ): Promise<Response | undefined> {
    for (const wait of RETRIES) {
      const response = await attempt(method, address, payload).catch(() => undefined);
      if (response && response.status < 500) return checkedResponse(response);
      await response?.body?.cancel();
      await pause(wait);
    }
    return checkedResponse(await attempt(method, address, payload));
  }

  async function page(
    below: string,
    more: Record<string, string>,
  ): Promise<{ keys: string[]; next?: string }> {
    const query = new URLSearchParams({ 'list-type': '2', prefix: prefix + below, ...more });
    const xml = (await (await call('GET', `${url}?${query.toString()}`))?.text()) ?? '';
    return {
      keys: textsIn(xml, 'Key').map((key) => key.slice(prefix.length)),
      next: textsIn(xml, 'NextContinuationToken')[0],
    };
  }

  async function* pages(below: string): AsyncGenerator<string[]> {
    for (let more = {}; ;) {
      const { keys, next } = await page(below, more).catch(failed);
      yield keys;
      if (!next) return;
      more = { 'continuation-token': next };
    }
  }

  return {
    put: (key, content) =>
      spooled(content, async (payload) => {
        await (await call('PUT', addressOf(key), payload))?.arrayBuffer();
      }).catch(failed),

    async get(key) {
      const response = await call('GET', addressOf(key)).catch(failed);
      return (
        response && {
          size: Number(response.headers.get('Content-Length')),
          content: response.body ?? new Uint8Array(),
        }
      );
    },

    async *list(folder) {
      for await (const keys of pages(folder ? `${checkedKey(folder)}/` : '')) yield* keys;
    },

    async remove(key) {
      const limit = pLimit(16);
      const drop = (one: string): Promise<unknown> =>
        limit(() => call('DELETE', addressOf(one)).catch(failed));
      for await (const keys of pages(`${checkedKey(key)}/`)) await Promise.all(keys.map(drop));
      await drop(key);
    },

    room: () => page('none/', { 'max-keys': '1' }).then(() => Infinity, failed),
  };
}

async function checkedResponse(response: Response): Promise<Response | undefined> {
  if (response.ok) return response;
  const reason = /<Code>(\w+)</.exec(await response.text())?.[1];
  if (reason === 'NoSuchKey') return undefined;
  const code = response.status === 507 ? '507' : (reason ?? String(response.status));
  throw Object.assign(new Error(`The bucket answered ${code}`), { code });
}

/**
 * Writes `content` to a temporary file, and then passes it to `use`. S3 needs a body's length and
 * hash in advance. The file also ensures that the body is complete before any of it is sent, keeps
 * it out of memory, and allows retries. It is unlinked at once, so a crash leaves nothing behind.
 */
async function spooled(
  content: AsyncIterable<Uint8Array>,
  use: (payload: Payload) => Promise<void>,
): Promise<void> {
  const path = join(tmpdir(), `handback-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  try {
    await rm(path);
    const hash = createHash('sha256');
    let size = 0;
    for await (const chunk of content) {
      hash.update(chunk);
      await file.writeFile(chunk);
      size += chunk.length;
    }
    async function* chunks(): AsyncGenerator<Bytes> {
      for (let position = 0; position < size;) {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(1024 * 1024), {
          position,
        });
        yield buffer.subarray(0, bytesRead);
        position += bytesRead || size;
      }
    }
    await use({ size, sha256: hash.digest('hex'), open: () => streamOf(chunks()) });
  } finally {
    await file.close();
  }
}

import { createHash } from 'node:crypto';
import type * as z from 'zod';
import { readContentDigest } from '@/lib/core/api/content-digest';
import { TAG_HEADER } from '@/lib/core/api/delivery-endpoints';
import { readUpTo } from '@/lib/core/bytes';
import { ensure, failingAs, HandbackError } from '@/lib/core/errors';
import { decodeJson, digest, parse } from '@/lib/core/schema';
import type { UnreadBody } from '../blobs/unread-body';

const tooLarge = (limit: number): Error => new HandbackError('body-too-large', { limit });

export const bearerOf = ({ headers }: Request): string =>
  /^Bearer +(\S{1,2048})$/i.exec(headers.get('Authorization') ?? '')?.[1] ?? '';

function brokeOff(cause: unknown): never {
  throw new HandbackError('upload-corrupted', {}, { cause });
}

/**
 * Refuses an oversized body by its `Content-Length`, before reading any of it. A client that omits
 * the header or lies is caught by the byte count during reading.
 */
function refuseAnnounced(request: Request, limit: number): void {
  if (Number(request.headers.get('Content-Length')) > limit) throw tooLarge(limit);
}

export async function readJson(
  request: Request,
  schema: z.ZodType,
  limit: number,
): Promise<unknown> {
  // Prevents cross-site request forgery: a form on another site cannot send this content type.
  ensure(
    request.headers.get('Content-Type')?.toLowerCase().startsWith('application/json'),
    'request-invalid',
    {
      reason: 'Content-Type must be application/json',
    },
  );
  refuseAnnounced(request, limit);
  const json = await failingAs('upload-corrupted', () =>
    readUpTo(request.body, limit, () => tooLarge(limit)),
  );
  return decodeJson(schema, json, 'request-invalid');
}

export function unreadBodyOf(request: Request, digestOptional = false): UnreadBody {
  const { headers } = request;
  const stated = headers.get('Content-Digest');
  const expected = digestOptional && stated === null ? undefined : readContentDigest(stated);
  const announced = headers.has('Content-Length')
    ? Number(headers.get('Content-Length'))
    : undefined;
  let sha256 = expected;
  return {
    length: announced,
    tag: parse(digest.optional(), headers.get(TAG_HEADER) ?? undefined, 'request-invalid'),
    get sha256() {
      if (sha256 === undefined) throw new RangeError('The body has not been read');
      return sha256;
    },
    async *read(limit) {
      refuseAnnounced(request, limit);
      const reader = request.body?.getReader();
      const hash = createHash('sha256');
      let length = 0;
      for (;;) {
        const chunk = (await reader?.read().catch(brokeOff))?.value;
        if (!chunk) break;
        length += chunk.length;
        if (length > limit) throw tooLarge(limit);
        hash.update(chunk);
        yield chunk;
      }
      sha256 = hash.digest('hex');
      ensure(
        sha256 === (expected ?? sha256) && length === (announced ?? length),
        'upload-corrupted',
      );
    },
  };
}

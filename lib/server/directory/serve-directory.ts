import type { Bytes } from '@/lib/core/bytes';
import { sha256 } from '@/lib/core/keys/hash';
import { encodeJson } from '@/lib/core/schema';
import type { DirectoryFiles } from './directory-files';

interface Prepared {
  readonly plain: Bytes;
  readonly tag: string;
}

/**
 * Returns a handler that serves the whole directory as one file. Fetching a single record would
 * tell the server which company someone is looking for.
 *
 * Next.js compresses the response. A route must never compress it itself, because Next.js drops a
 * route's own `Content-Encoding` header.
 */
export function directoryServer(files: DirectoryFiles): (request: Request) => Promise<Response> {
  let kept: { edition: string; prepared: Promise<Prepared> } | undefined;
  const prepare = async (): Promise<Prepared> => {
    const plain = encodeJson(await files.read());
    return { plain, tag: `W/"${sha256(plain)}"` };
  };

  return async (request) => {
    const edition = await files.edition();
    if (kept?.edition !== edition) kept = { edition, prepared: prepare() };
    const { plain, tag } = await kept.prepared.catch((error: unknown) => {
      kept = undefined;
      throw error;
    });
    const headers = {
      'Content-Type': 'application/json',
      'Cache-Control': 'no-cache',
      ETag: tag,
    };
    if (request.headers.get('If-None-Match') === tag)
      return new Response(null, { status: 304, headers });
    return new Response(plain, { headers });
  };
}

import { createHash } from 'node:crypto';
import type Sqlite from 'better-sqlite3';
import { HandbackError } from '@/lib/core/errors';
import { chunksOf } from '@/lib/core/streams';
import type { Blobs } from '../blobs/blobs';
import { pieceKey } from '../cases/pieces';

/** The keys of all blobs that a database refers to. */
export function* blobKeys(sqlite: Sqlite.Database): Generator<string> {
  const pieces = sqlite.prepare<[], { caseId: string; id: string; position: number; hash: string }>(
    'select case_id as caseId, id, position, hash from deliveries join pieces on delivery_id = id',
  );
  for (const piece of pieces.iterate()) yield pieceKey(piece, piece);
}

/** Copies a blob. Returns false if it is missing, or does not match the hash in its key. */
export async function copyBlob(from: Blobs, to: Blobs, key: string): Promise<boolean> {
  const blob = await from.get(key);
  if (!blob) return false;
  const damaged = new HandbackError('upload-corrupted');
  async function* checked(
    chunks: AsyncIterable<Uint8Array> | Uint8Array[],
  ): AsyncGenerator<Uint8Array> {
    const hash = createHash('sha256');
    for await (const chunk of chunks) {
      hash.update(chunk);
      yield chunk;
    }
    if (!key.endsWith(`-${hash.digest('hex')}`)) throw damaged;
  }
  const { content } = blob;
  return to.put(key, checked(content instanceof Uint8Array ? [content] : chunksOf(content))).then(
    () => true,
    (error: unknown) => {
      if (error !== damaged) throw error;
      return false;
    },
  );
}

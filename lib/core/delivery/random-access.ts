import { BlockCache } from '../byte-cache';
import { concat } from '../bytes';
import { SEGMENT_BYTES, totalBytes } from './manifest';
import type { SourceFile } from './pack';
import { safePaths } from './safe-paths';
import type { OpenDelivery } from './unpack';
import type { Watcher } from './watcher';

/**
 * Returns a delivery's files under their safe paths, with random access to their content. The last
 * few decrypted segments are cached in memory.
 */
export function sourcesOf(delivery: OpenDelivery, watcher: Watcher = {}): SourceFile[] {
  const all = { path: '', mediaType: '', offset: 0, size: totalBytes(delivery.files) };
  const { segmentBytes } = delivery;
  const cache = new BlockCache(segmentBytes ?? SEGMENT_BYTES, 4);
  const read = segmentBytes
    ? cache.over(async (index) => {
        const offset = index * segmentBytes;
        const segment = { ...all, offset, size: Math.min(segmentBytes, all.size - offset) };
        const pieces = [];
        for await (const piece of delivery.reader(watcher).read(segment)) pieces.push(piece);
        return pieces[0] && pieces.length === 1 ? pieces[0] : concat(pieces);
      })
    : cache.overStream(() => delivery.reader(watcher).read(all));
  const paths = safePaths(delivery.files.map(({ path }) => path));
  return delivery.files.map(({ size, offset, mediaType }, i) => ({
    path: paths[i] ?? '',
    size,
    mediaType,
    read: async (start, end) =>
      new Uint8Array(await read(offset + start, offset + Math.min(end, size))),
  }));
}

import type { Bytes } from '../../bytes';
import type { Chunks } from '../../streams';

/**
 * Reads the bytes from `start` up to `end`. They may be shared with a cache, so the caller must not
 * change them.
 */
export type Read = (start: number, end: number) => Promise<Uint8Array>;

/** A file of an export, whether it lies on a disk, in a delivery or in an archive. */
export interface ExportFile {
  readonly path: string;
  readonly size: number;
  readonly chunks: () => Chunks;
  /** Random access. Present only where reading from the middle is cheap. */
  readonly read?: Read;
}

/** Small enough that parsing one chunk takes well under an animation frame. */
export const CHUNK_BYTES = 128 * 1024;

export const exportFileOf = ({
  path,
  size,
  read,
}: Pick<ExportFile, 'path' | 'size'> & { read: Read }): ExportFile => ({
  path,
  size,
  read,
  async *chunks() {
    for (let at = 0; at < size; at += CHUNK_BYTES)
      yield (await read(at, Math.min(at + CHUNK_BYTES, size))) as Bytes;
  },
});

export const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

export const extensionOf = (path: string): string =>
  /\.([a-z0-9]+)$/.exec(nameOf(path).toLowerCase())?.[1] ?? '';

import type { Bytes } from '../bytes';
import { ensure } from '../errors';
import { type Chunks, chunksOf } from '../streams';
import { type Cipher, localCipher } from './cipher';
import { type ManifestFile, totalBytes } from './manifest';
import { safePaths } from './safe-paths';
import { type Extent, SegmentReader } from './segment-reader';
import { checkedSegments, type StoredDelivery } from './stored';
import type { Watcher } from './watcher';

/** A delivery whose files can be read. All that it gives out is authenticated. */
export interface OpenDelivery {
  readonly files: readonly ManifestFile[];
  /** A single message has none, and can only be read from its start. */
  readonly segmentBytes?: number;
  readonly reader: (watcher?: Watcher, extent?: Extent) => { read(file: ManifestFile): Chunks };
}

/** A file on its way to a disk. Its path is safe on any system. */
export interface Content {
  readonly path: string;
  readonly size: number;
  readonly chunks: Chunks;
}

/** Text shrinks some ten times, and what is made to exhaust its reader a thousand times or more. */
const mostExpanded = (bytes: number): number =>
  Math.max(bytes, Math.min(Math.max(100 * bytes, 100e6), 100 * 1024 ** 3));

export const unpack = async (
  stored: StoredDelivery,
  cipher: Cipher = localCipher,
  watcher: Watcher = {},
): Promise<OpenDelivery> => unpackAtOnce(stored, cipher) ?? unpackMessage(stored, cipher, watcher);

/** Nothing for a single message, which has to be fetched and decrypted whole first. */
export function unpackAtOnce(stored: StoredDelivery, cipher: Cipher): OpenDelivery | undefined {
  const { manifest } = stored;
  if (manifest.kind === 'message') return undefined;
  return {
    files: manifest.files,
    segmentBytes: manifest.segmentBytes,
    reader: (...rest) => new SegmentReader({ ...stored, manifest }, cipher, ...rest),
  };
}

/**
 * The first pass keeps nothing but the verdict of the integrity check. Later ones may release their
 * plaintext as it comes, since the manifest's digests hold them to the very same ciphertext.
 */
async function unpackMessage(
  stored: StoredDelivery,
  cipher: Cipher,
  checking: Watcher,
): Promise<OpenDelivery> {
  const pass = (
    watcher: Watcher,
    write?: (plaintext: Bytes) => Promise<void>,
  ): ReturnType<Cipher['openMessage']> => {
    const segments = checkedSegments(stored, watcher);
    const next = (): Promise<Bytes | undefined> =>
      segments.next().then((result) => (result.done ? undefined : result.value));
    return cipher.openMessage(stored.key, {
      mostBytes: mostExpanded(stored.bytes),
      next,
      write,
      signal: watcher.signal,
    });
  };
  const { name, size } = await pass(checking);

  const read = (watcher: Watcher): Chunks => {
    const { readable, writable } = new TransformStream<Bytes, Bytes>();
    const writer = writable.getWriter();
    pass({ ...watcher, onProgress: undefined }, (plaintext) => writer.write(plaintext))
      .then(() => writer.close())
      .catch((error: unknown) => writer.abort(error));
    return chunksOf(readable);
  };
  return {
    // What was piped into GnuPG has no name.
    files: [{ path: name || 'data', size, offset: 0, mediaType: 'application/octet-stream' }],
    reader: (watcher = {}) => ({ read: () => read(watcher) }),
  };
}

/** The files to save, all or some. Each one's chunks must be read before the next is taken. */
export function* contentsOf(
  delivery: OpenDelivery,
  watcher: Watcher,
  files = delivery.files,
): Generator<Content> {
  const reader = delivery.reader(watcher, files === delivery.files ? 'whole' : 'file');
  const paths = safePaths(files.map(({ path }) => path));
  const total = totalBytes(files);
  let done = 0;
  watcher.onProgress?.(done, total);

  async function* watched(file: ManifestFile): Chunks {
    for await (const chunk of reader.read(file)) {
      ensure(!watcher.signal?.aborted, 'cancelled');
      done += chunk.length;
      yield chunk;
      watcher.onProgress?.(done, total);
    }
    ensure(!watcher.signal?.aborted, 'cancelled');
  }
  for (const [i, file] of files.entries())
    yield { path: paths[i] ?? '', size: file.size, chunks: watched(file) };
}

import type { Bytes } from '../bytes';
import { ensure } from '../errors';
import { type Chunks, chunksOf } from '../streams';
import { type Cipher, localCipher } from './cipher';
import { type ManifestFile, totalBytes } from './manifest';
import { safePaths } from './safe-paths';
import { type Extent, SegmentReader } from './segment-reader';
import { checkedSegments, type StoredDelivery } from './stored';
import type { Watcher } from './watcher';

/** A delivery whose files can be read. Everything that its readers yield is authenticated. */
export interface OpenDelivery {
  readonly files: readonly ManifestFile[];
  /** Absent if the delivery is a single OpenPGP message, which can only be read from its start. */
  readonly segmentBytes?: number;
  readonly reader: (watcher?: Watcher, extent?: Extent) => { read(file: ManifestFile): Chunks };
}

/** A file that is ready to be saved. Its path is safe on any system. */
export interface Content {
  readonly path: string;
  readonly size: number;
  readonly chunks: Chunks;
}

/**
 * The size to which a message of `bytes` may decompress. Ordinary text compresses about tenfold,
 * and a decompression bomb a thousandfold or more.
 */
const mostExpanded = (bytes: number): number =>
  Math.max(bytes, Math.min(Math.max(100 * bytes, 100e6), 100 * 1024 ** 3));

export const unpack = async (
  stored: StoredDelivery,
  cipher: Cipher = localCipher,
  watcher: Watcher = {},
): Promise<OpenDelivery> => unpackAtOnce(stored, cipher) ?? unpackMessage(stored, cipher, watcher);

/**
 * Opens a delivery of segments without fetching anything. Returns undefined for a single OpenPGP
 * message, which must first be fetched and decrypted to its end.
 */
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
 * Opens a delivery that is a single OpenPGP message. The first pass discards the plaintext, and
 * only runs the integrity check. Later passes may release plaintext as it comes, since the
 * manifest's digests guarantee that they read the same ciphertext.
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
    // A message has no file name if its content was piped into GnuPG.
    files: [{ path: name || 'data', size, offset: 0, mediaType: 'application/octet-stream' }],
    reader: (watcher = {}) => ({ read: () => read(watcher) }),
  };
}

/**
 * Yields the given files for saving, by default all of them. The caller must read each file's
 * chunks before it takes the next file.
 */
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

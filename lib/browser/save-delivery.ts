import { BlobReader, BlobWriter, ZipWriter } from '@zip.js/zip.js/lib/zip-core-native.js';
import type { OwnCase } from '@/lib/client/own-case';
import { retrying } from '@/lib/client/retry';
import type { Watcher } from '@/lib/client/upload';
import { type ManifestFile, totalBytes } from '@/lib/core/delivery/manifest';
import { safeFileName, safePaths } from '@/lib/core/delivery/safe-paths';
import { SAVED_INDEX, SAVED_MANIFEST, savedIndex, savedSegment } from '@/lib/core/delivery/saved';
import type { DeliveryReader, OpenDelivery } from '@/lib/core/delivery/unpack';
import type { Linked } from '@/lib/core/events/chain';
import type { EventOf } from '@/lib/core/events/event';
import { sha256Bulk } from '@/lib/core/keys/hash';
import { ensure, failingAs } from '@/lib/core/errors';
import { download } from './download';

// A download starts only once all of it is decrypted and checked, so a short file is never saved.

export async function saveFile(
  delivery: OpenDelivery,
  file: ManifestFile,
  watcher: Watcher,
): Promise<void> {
  const [path = ''] = safePaths([file.path]);
  const content = await failingAs('save-failed', () =>
    decrypter(delivery.reader(watcher.signal), file.size, watcher)(file),
  );
  download(path.slice(path.lastIndexOf('/') + 1), content);
}

export async function saveArchive(
  delivery: OpenDelivery,
  name: string,
  watcher: Watcher,
): Promise<void> {
  const { files } = delivery.manifest;
  const paths = safePaths(files.map(({ path }) => path));
  const decrypt = decrypter(delivery.reader(watcher.signal, 'whole'), totalBytes(files), watcher);
  const archive = await failingAs('save-failed', async () => {
    const zip = new ZipWriter(new BlobWriter(), { level: 0, useWebWorkers: false });
    for (const [i, file] of files.entries())
      await zip.add(paths[i] ?? '', new BlobReader(await decrypt(file)));
    return zip.close();
  });
  download(safeFileName(name), archive);
}

/** The delivery as the server holds it. The exported case key opens it, with no server. */
export async function saveEncrypted(
  own: OwnCase,
  event: Linked<EventOf<'delivered'>>,
  { manifest }: OpenDelivery,
  { signal, onProgress }: Watcher,
): Promise<void> {
  const { api } = own.vault;
  const target = { ...own.owner, delivery: manifest.delivery, signal };
  const archive = await failingAs('save-failed', async () => {
    const zip = new ZipWriter(new BlobWriter(), { level: 0, useWebWorkers: false });
    const add = (path: string, content: BlobPart): Promise<unknown> =>
      zip.add(path, new BlobReader(new Blob([content])));
    await add(SAVED_INDEX, savedIndex(event.jws, (await api.call('describeInstance', {})).key));
    await add(SAVED_MANIFEST, await api.call('readManifest', target));
    for (const [index, hash] of manifest.segments.entries()) {
      onProgress?.(index * manifest.segmentBytes, event.facts.bytes);
      const segment = await retrying(() =>
        api.call('readSegment', { ...target, index: String(index) }),
      );
      ensure((await sha256Bulk(segment)) === hash, 'segment-altered', { number: index + 1 });
      await add(savedSegment(index), segment);
    }
    return zip.close();
  });
  download(`handback-encrypted-${manifest.delivery}.zip`, archive);
}

function decrypter(
  reader: DeliveryReader,
  total: number,
  { signal, onProgress }: Watcher,
): (file: ManifestFile) => Promise<Blob> {
  let done = 0;
  onProgress?.(done, total);
  return async (file) => {
    // Each piece becomes a blob at once, which the browser may move from memory to disk.
    const pieces: Blob[] = [];
    for await (const piece of reader.read(file)) {
      pieces.push(new Blob([piece]));
      done += piece.length;
      onProgress?.(done, total);
    }
    ensure(!signal?.aborted, 'cancelled');
    return new Blob(pieces);
  };
}

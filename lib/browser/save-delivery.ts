import { BlobReader, BlobWriter, ZipWriter } from '@zip.js/zip.js/lib/zip-core-native.js';
import type { OpenDelivery } from '@/lib/client/own-case';
import type { Watcher } from '@/lib/client/upload';
import { type ManifestFile, totalBytes } from '@/lib/core/delivery/manifest';
import { safePaths } from '@/lib/core/delivery/safe-paths';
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
    decrypter(delivery, file.size, watcher)(file),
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
  const decrypt = decrypter(delivery, totalBytes(files), watcher);
  const archive = await failingAs('save-failed', async () => {
    const zip = new ZipWriter(new BlobWriter(), { level: 0, useWebWorkers: false });
    for (const [i, file] of files.entries())
      await zip.add(paths[i] ?? '', new BlobReader(await decrypt(file)));
    return zip.close();
  });
  download(safePaths([name.replace(/[/\\]/g, '_')]).join(''), archive);
}

function decrypter(
  delivery: OpenDelivery,
  total: number,
  { signal, onProgress }: Watcher,
): (file: ManifestFile) => Promise<Blob> {
  const reader = delivery.reader(signal);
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

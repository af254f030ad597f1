import { withDataPackage } from '@/lib/core/delivery/data-package';
import { type ManifestFile, totalBytes } from '@/lib/core/delivery/manifest';
import { safeFileName } from '@/lib/core/delivery/safe-paths';
import { type Envelope, savedContents } from '@/lib/core/delivery/saved';
import type { StoredDelivery } from '@/lib/core/delivery/stored';
import { type Content, contentsOf, type OpenDelivery } from '@/lib/core/delivery/unpack';
import type { Watcher } from '@/lib/core/delivery/watcher';
import { zipped } from '@/lib/core/delivery/zip-writer';
import { type SavedTo, saveFile } from './save-file';

export function saveOne(
  delivery: OpenDelivery,
  file: ManifestFile,
  watcher: Watcher,
): Promise<SavedTo> {
  const [{ path, size, chunks }] = [...contentsOf(delivery, watcher, [file])] as [Content];
  return saveFile(path.slice(path.lastIndexOf('/') + 1), size, chunks);
}

export const saveArchive = (
  delivery: OpenDelivery,
  name: string,
  watcher: Watcher,
): Promise<SavedTo> =>
  saveFile(
    safeFileName(`${name}.zip`),
    totalBytes(delivery.files),
    zipped(withDataPackage(contentsOf(delivery, watcher), name), new Date()),
  );

/**
 * Saves the delivery still encrypted, as the server holds it. The exported case key decrypts that
 * copy without a server.
 */
export function saveEncrypted(
  stored: StoredDelivery,
  envelope: () => Promise<Envelope>,
  watcher: Watcher,
): Promise<SavedTo> {
  async function* contents(): AsyncGenerator<Content> {
    yield* savedContents(stored, await envelope(), watcher);
  }
  const name = `handback-encrypted-${stored.manifest.delivery}.zip`;
  return saveFile(name, stored.bytes, zipped(contents(), new Date()));
}

import type { SourceFile } from '@/lib/core/delivery/pack';
import { ensure, failingAs } from '@/lib/core/errors';

export const sourceOf = (file: File, path = file.webkitRelativePath || file.name): SourceFile => ({
  version: file.lastModified,
  path,
  size: file.size,
  mediaType: file.type.slice(0, 255) || 'application/octet-stream',
  read: async (start, end) => new Uint8Array(await file.slice(start, end).arrayBuffer()),
});

/**
 * Lists the dropped files, including those inside dropped folders. Call it during the drop event:
 * the browser empties `transfer` as soon as the event is over.
 */
export async function droppedFiles(transfer: DataTransfer, limit: number): Promise<SourceFile[]> {
  const items = Array.from(transfer.items, (item) => item.webkitGetAsEntry() ?? item.getAsFile());
  const found: SourceFile[] = [];

  const visit = async (entry: FileSystemEntry): Promise<void> => {
    const path = entry.fullPath.replace(/^\//, '');
    const read = <T>(
      start: (done: (value: T) => void, failed: (error: Error) => void) => void,
    ): Promise<T> => failingAs('file-unreadable', () => new Promise(start), { path });

    if (entry.isFile) {
      ensure(found.length < limit, 'too-many-files', { limit });
      found.push(
        sourceOf(
          await read<File>((done, failed) => (entry as FileSystemFileEntry).file(done, failed)),
          path,
        ),
      );
      return;
    }
    const folder = (entry as FileSystemDirectoryEntry).createReader();
    // One call gives at most 100 entries, and an empty list marks the end.
    const next = (): Promise<FileSystemEntry[]> =>
      read((done, failed) => folder.readEntries(done, failed));
    for (let batch = await next(); batch.length > 0; batch = await next()) {
      for (const child of batch) await visit(child);
    }
  };

  for (const item of items) {
    if (item instanceof File) found.push(sourceOf(item));
    else if (item) await visit(item);
  }
  return found;
}

const identityOf = ({ path, size, version }: SourceFile): string => `${size} ${version} ${path}`;

/** A fixed locale, not the user's, because the order must be the same when an upload is resumed. */
const BY_NAME = new Intl.Collator('en', { numeric: true });

/**
 * Merges newly added files into the earlier choice, sorted by path. A file that is added again
 * replaces its earlier entry, even if it has changed since. We detect such a change by the browser
 * refusing to read the old entry. A different file with the same path is kept alongside.
 */
export async function joinChoices(
  earlier: readonly SourceFile[],
  added: readonly SourceFile[],
): Promise<SourceFile[]> {
  const again = new Set(earlier.length > 0 ? added.map(identityOf) : []);
  const paths = new Set(added.map(({ path }) => path));
  const kept: SourceFile[] = [];
  for (const file of earlier) {
    if (again.has(identityOf(file))) continue;
    if (!paths.has(file.path) || (await file.read(0, 1).then(Boolean, () => false)))
      kept.push(file);
  }
  return [...kept, ...added].sort((a, b) => BY_NAME.compare(a.path, b.path));
}

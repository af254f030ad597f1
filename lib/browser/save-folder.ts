import { utf8 } from '@/lib/core/bytes';
import type { Content } from '@/lib/core/delivery/unpack';
import { ensure } from '@/lib/core/errors';
import { newId } from '@/lib/core/keys/printed-code';
import { chunksOf, streamOf } from '@/lib/core/streams';
import { isNamed, saveFailure, writeTo } from './save-file';

type Folder = FileSystemDirectoryHandle;

/** A text file that marks a folder as incomplete. Its name must be safe on any system. */
export interface Warning {
  readonly name: string;
  readonly text: string;
}

export const canSaveFolder = (): boolean => 'showDirectoryPicker' in window;

/**
 * Saves `contents` in a new folder inside the one that the person picks, and returns the new
 * folder's name. A page cannot rename a folder when it is complete, so `warning` stays in it until
 * the end, in case the tab dies. On failure, the whole folder is removed.
 */
export async function saveFolder(
  wanted: string,
  contents: Iterable<Content>,
  warning: Warning,
): Promise<string> {
  const parent = await showDirectoryPicker({ mode: 'readwrite', startIn: 'downloads' }).catch(
    (error: unknown) => {
      ensure(!isNamed(error, 'AbortError'), 'cancelled');
      throw saveFailure(error);
    },
  );
  let root: Folder | undefined;
  try {
    root = await folderIn(parent, await unusedName(parent, wanted));
    // The warning's name has a random part, so that no delivered file can overwrite it.
    const mark = await fileIn(root, `${warning.name} ${newId().slice(0, 8)}.txt`);
    await writeTo(mark, chunksOf(streamOf([utf8(warning.text)])));
    await writeAll(root, contents);
    await root.removeEntry(mark.name);
    return root.name;
  } catch (cause) {
    if (root) await parent.removeEntry(root.name, { recursive: true }).catch(() => undefined);
    throw saveFailure(cause);
  }
}

async function writeAll(root: Folder, contents: Iterable<Content>): Promise<void> {
  const folders = new Map([['', root]]);
  const split = (path: string): [string, string] => {
    const slash = path.lastIndexOf('/');
    return [path.slice(0, Math.max(slash, 0)), path.slice(slash + 1)];
  };
  const folderAt = async (path: string): Promise<Folder> => {
    const [above, name] = split(path);
    const folder = folders.get(path) ?? (await folderIn(await folderAt(above), name));
    folders.set(path, folder);
    return folder;
  };
  for (const { path, chunks } of contents) {
    const [above, name] = split(path);
    await writeTo(await fileIn(await folderAt(above), name), chunks);
  }
}

async function unusedName(parent: Folder, wanted: string): Promise<string> {
  for (let number = 1; ; number++) {
    const name = number === 1 ? wanted : `${wanted} (${number})`;
    const taken = await parent.getDirectoryHandle(name).then(
      () => true,
      (error: unknown) => isNamed(error, 'TypeMismatchError'),
    );
    if (!taken) return name;
  }
}

const fileIn = (folder: Folder, name: string): Promise<FileSystemFileHandle> =>
  orRenamed(name, (allowed) => folder.getFileHandle(allowed, { create: true }));

const folderIn = (folder: Folder, name: string): Promise<Folder> =>
  orRenamed(name, (allowed) => folder.getDirectoryHandle(allowed, { create: true }));

/**
 * Calls `create`, and retries with a harmless name if the browser rejects this one. Chromium
 * rejects some names, such as those of shortcuts, which Windows would act on by itself.
 */
const orRenamed = <T>(name: string, create: (name: string) => Promise<T>): Promise<T> =>
  create(name).catch((error: unknown) => {
    if (!isNamed(error, 'TypeError')) throw error;
    return create(`${name.replace(/[^\p{L}\p{N}]/gu, '_')}_${newId().slice(0, 8)}`);
  });

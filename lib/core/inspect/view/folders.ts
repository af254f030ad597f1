import { nameOf } from '../readers/file';

/** A line of a file tree. A folder's path ends in `/`. */
export interface TreeItem {
  readonly path: string;
  size: number;
  /** Set for a folder: the number of files in it, at any depth. */
  files?: number;
}

const MOST_LEVELS = 40;

/** Builds a folder tree from files as they are listed. */
export class Folders {
  private readonly contents = new Map<string, { folders: TreeItem[]; files: TreeItem[] }>();
  private readonly folders = new Map<string, TreeItem>();

  add({ path, size }: TreeItem): void {
    let parent = '';
    for (const name of path
      .slice(0, -nameOf(path).length)
      .split('/', MOST_LEVELS + 1)
      .slice(0, -1)) {
      const here = `${parent}${name}/`;
      const folder = this.folders.get(here) ?? { path: here, size: 0, files: 0 };
      if (!folder.files) this.in(parent).folders.push(folder);
      this.folders.set(
        here,
        Object.assign(folder, { size: folder.size + size, files: (folder.files ?? 0) + 1 }),
      );
      parent = here;
    }
    this.in(parent).files.push({ path, size });
  }

  /**
   * Returns the first `count` items in a folder, subfolders first, and the total number of items.
   */
  list(path: string, count: number): { items: TreeItem[]; total: number } {
    const { folders, files } = this.in(path);
    return {
      items: [...folders.slice(0, count), ...files.slice(0, count)].slice(0, count),
      total: folders.length + files.length,
    };
  }

  private in(path: string): { folders: TreeItem[]; files: TreeItem[] } {
    const content = this.contents.get(path) ?? { folders: [], files: [] };
    this.contents.set(path, content);
    return content;
  }
}

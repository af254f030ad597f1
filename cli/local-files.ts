import * as fs from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import type { SourceFile } from '@/lib/core/delivery/pack';
import { ensure } from '@/lib/core/errors';
import { UsageError } from './failure';
import { unreadable } from './read-file';

// File access here is synchronous on purpose: for small files, the trip through Node's thread pool
// costs more than the read.

const MEDIA_TYPES: Partial<Record<string, string>> = {
  '.csv': 'text/csv',
  '.json': 'application/json',
  '.xml': 'application/xml',
  '.txt': 'text/plain',
  '.html': 'text/html',
  '.pdf': 'application/pdf',
  '.zip': 'application/zip',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.png': 'image/png',
};

/**
 * A string that changes whenever the file does. It includes ctime, which changes even if a program
 * restores the old mtime.
 */
const versionOf = ({ size, mtimeMs, ctimeMs }: fs.Stats): string => `${size} ${mtimeMs} ${ctimeMs}`;

/**
 * Lists the files at or below `paths`, in the same order each time. As in the browser, a folder's
 * files get paths that start with the folder's name. Throws if there are more than `limit`.
 */
export function localFiles(paths: readonly string[], limit: number): SourceFile[] {
  const found: SourceFile[] = [];
  const visit = (location: string, path: string, given: boolean): void => {
    let stats: fs.Stats;
    let names: string[];
    try {
      stats = (given ? fs.statSync : fs.lstatSync)(location);
      names = stats.isDirectory() ? fs.readdirSync(location).sort() : [];
    } catch (error) {
      throw unreadable(location, error);
    }
    for (const name of names) visit(join(location, name), `${path}/${name}`, false);
    if (stats.isDirectory()) return;
    // Refuse symbolic links inside an export, which could lead to another customer's data.
    if (!stats.isFile())
      throw new UsageError(
        `${location} is a link or a device. Replace it with the file itself, or remove it.`,
      );
    ensure(found.length < limit, 'too-many-files', { limit });
    found.push(sourceAt(location, path, stats));
  };
  for (const location of new Set(paths.map((path) => resolve(path))))
    visit(location, basename(location), true);
  return found;
}

function sourceAt(location: string, path: string, stats: fs.Stats): SourceFile {
  const version = versionOf(stats);
  const readNow = (start: number, end: number): Uint8Array => {
    const descriptor = fs.openSync(location, 'r');
    try {
      const bytes = Buffer.allocUnsafe(end - start);
      const length = fs.readSync(descriptor, bytes, 0, bytes.length, start);
      ensure(versionOf(fs.fstatSync(descriptor)) === version, 'file-unreadable', { path });
      return bytes.subarray(0, length);
    } finally {
      fs.closeSync(descriptor);
    }
  };
  return {
    path,
    version,
    size: stats.size,
    mediaType: MEDIA_TYPES[extname(path).toLowerCase()] ?? 'application/octet-stream',
    read: (start, end) => Promise.resolve().then(() => readNow(start, end)),
  };
}

import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { Uint8ArrayReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import { extract } from 'tar-stream';
import { asBytes, type Bytes, latin1, readUpTo } from '@/lib/core/bytes';
import { ensure, failingAs, HandbackError } from '@/lib/core/errors';
import { listArchive, readArchived } from '@/lib/core/evidence/archive';
import { streamOf } from '@/lib/core/streams';

const EXPANDED_BYTES = 200_000_000;
/** The public archive has fewer than 4,000 entries. */
const MOST_ENTRIES = 20_000;

/**
 * Whether a path in the archive is a company record. Any extension is accepted, since one of the
 * real files lacks `.json`. Hidden files and the `__MACOSX` metadata that macOS adds are not.
 */
export const isRecordPath = (path: string): boolean =>
  /(^|\/)companies\/[^./][^/]*$/.test(path) && !path.includes('__MACOSX/');

const isGzip = (bytes: Bytes): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;
const isZip = (bytes: Bytes): boolean => latin1(bytes.subarray(0, 4)) === 'PK\x03\x04';
/** A plain tar is accepted because Safari gunzips a downloaded `.tar.gz`. */
const isTar = (bytes: Bytes): boolean => latin1(bytes.subarray(257, 262)) === 'ustar';

export const isArchive = (bytes: Bytes): boolean => isGzip(bytes) || isZip(bytes) || isTar(bytes);

const expands = (): Error =>
  new HandbackError('directory-expands', { megabytes: EXPANDED_BYTES / 1e6 });

/** Extracts the files in `companies/` from a ZIP or tar archive, by path. It works in memory. */
export function recordFiles(archive: Bytes): Promise<Map<string, Bytes>> {
  ensure(isArchive(archive), 'directory-not-archive');
  return failingAs('archive-damaged', () => (isZip(archive) ? fromZip(archive) : fromTar(archive)));
}

async function fromZip(archive: Bytes): Promise<Map<string, Bytes>> {
  const entries = await listArchive(new Uint8ArrayReader(archive), MOST_ENTRIES);
  ensure(!entries.has('[Content_Types].xml') && !entries.has('content.xml'), 'directory-workbook');
  const wanted = [...entries].filter(([path]) => isRecordPath(path));
  if (wanted.reduce((sum, [, entry]) => sum + entry.uncompressedSize, 0) > EXPANDED_BYTES)
    throw expands();
  const files = new Map<string, Bytes>();
  for (const [path, entry] of wanted) files.set(path, await readArchived(entry));
  return files;
}

async function fromTar(archive: Bytes): Promise<Map<string, Bytes>> {
  const tar = isGzip(archive)
    ? await promisify(gunzip)(archive, { maxOutputLength: EXPANDED_BYTES }).catch(
        (error: unknown) => {
          throw error instanceof RangeError ? expands() : error;
        },
      )
    : archive;
  // A tar has no overall checksum, so one that was truncated between two files would parse without
  // error. Detect that by requiring the two empty blocks with which a complete tar ends.
  ensure(
    tar.length % 512 === 0 && tar.subarray(-1024).every((byte) => byte === 0),
    'archive-damaged',
  );

  const entries = extract();
  entries.end(tar);
  const files = new Map<string, Bytes>();
  let count = 0;
  for await (const entry of entries) {
    ensure(++count <= MOST_ENTRIES, 'evidence-too-many-files', { limit: MOST_ENTRIES });
    const content = await readUpTo(
      streamOf(entry as AsyncIterable<Bytes>),
      EXPANDED_BYTES,
      expands,
    );
    if (entry.header.type === 'file' && isRecordPath(entry.header.name))
      files.set(entry.header.name, asBytes(content));
  }
  return files;
}

// Streams an uncompressed ZIP64 archive (APPNOTE 6.3.10). The libraries cannot handle a million
// files: zip.js needs 7 KB and a millisecond for each, and client-zip and fflate write no ZIP64
// record for the number of files.
import crc32 from 'crc-32';
import { type Bytes, concat, utf8 } from '../bytes';
import { ensure } from '../errors';
import type { Chunks } from '../streams';
import type { Content } from './unpack';

type Field = readonly [width: 2 | 4 | 8, value: number];

interface Entry {
  readonly name: Bytes;
  readonly size: number;
  readonly offset: number;
  readonly time: number;
  flags: number;
  crc: number;
}

/** In a field of two or four bytes, the maximum value tells the reader to use the ZIP64 field. */
const [MAX_16, MAX_32] = [0xffff, 0xffffffff];
const [CRC_FOLLOWS, NAME_IN_UTF8] = [1 << 3, 1 << 11];
const MADE_ON_UNIX = (3 << 8) | 45;
const REGULAR_FILE = 0o100644 * 2 ** 16;
const HEADERS_A_BLOCK = 4096;

/** Streams `contents` as a ZIP. The directory comes last, so a truncated archive does not open. */
export async function* zipped(
  contents: Iterable<Content> | AsyncIterable<Content>,
  date: Date,
): Chunks {
  const time = dosTime(date);
  const directory: Bytes[] = [];
  let [offset, count] = [0, 0];
  for await (const { path, size, chunks } of contents) {
    const entry = { name: utf8(path), size, offset, time, flags: NAME_IN_UTF8, crc: 0 };
    for await (const chunk of stored(entry, chunks)) {
      offset += chunk.length;
      yield chunk;
    }
    directory.push(centralHeader(entry));
    if (++count % HEADERS_A_BLOCK === 0) directory.push(concat(directory.splice(-HEADERS_A_BLOCK)));
  }
  const size = directory.reduce((total, block) => total + block.length, 0);
  yield* directory;
  yield ending(count, size, offset);
}

/**
 * Yields one file's local header and content. If the file comes in one chunk, its checksum goes
 * into the header, which more readers understand. Otherwise it follows in a data descriptor.
 */
async function* stored(entry: Entry, chunks: Chunks): Chunks {
  let length = 0;
  for await (const chunk of chunks) {
    entry.crc = crc32.buf(chunk, entry.crc) >>> 0;
    if (length === 0 && chunk.length > 0) {
      if (chunk.length < entry.size) entry.flags |= CRC_FOLLOWS;
      yield localHeader(entry);
    }
    length += chunk.length;
    yield chunk;
  }
  ensure(length === entry.size, 'save-failed');
  if (length === 0) yield localHeader(entry);
  if (entry.flags & CRC_FOLLOWS) {
    const size: Field = [entry.size < MAX_32 ? 4 : 8, entry.size];
    yield record([4, 0x08074b50], [4, entry.crc], size, size);
  }
}

function localHeader(entry: Entry): Bytes {
  const extra = zip64Extra([entry.size, entry.size]);
  const crc = entry.flags & CRC_FOLLOWS ? 0 : entry.crc;
  return concat([record([4, 0x04034b50], ...described(entry, crc, extra)), entry.name, extra]);
}

function centralHeader(entry: Entry): Bytes {
  const extra = zip64Extra([entry.size, entry.size, entry.offset]);
  const fields = record(
    [4, 0x02014b50],
    [2, MADE_ON_UNIX],
    ...described(entry, entry.crc, extra),
    [2, 0], // No comment,
    [2, 0], // on the first disk,
    [2, 0], // not marked as text.
    [4, REGULAR_FILE],
    [4, Math.min(entry.offset, MAX_32)],
  );
  return concat([fields, entry.name, extra]);
}

const described = ({ name, size, time, flags }: Entry, crc: number, extra: Bytes): Field[] => [
  [2, extra.length > 0 ? 45 : 20], // The version that a reader needs.
  [2, flags],
  [2, 0], // Not compressed.
  [4, time],
  [4, crc],
  [4, Math.min(size, MAX_32)],
  [4, Math.min(size, MAX_32)],
  [2, name.length],
  [2, extra.length],
];

/** Builds the ZIP64 extra field, which holds only the values that are too large for four bytes. */
function zip64Extra(values: number[]): Bytes {
  const wide = values.filter((value) => value >= MAX_32).map((value): Field => [8, value]);
  return wide.length > 0 ? record([2, 1], [2, 8 * wide.length], ...wide) : record();
}

function ending(count: number, size: number, offset: number): Bytes {
  const entries: Field = [2, Math.min(count, MAX_16)];
  const plain = record(
    [4, 0x06054b50],
    [4, 0], // This disk's number, and that of the directory's disk.
    entries,
    entries,
    [4, Math.min(size, MAX_32)],
    [4, Math.min(offset, MAX_32)],
    [2, 0],
  );
  if (count < MAX_16 && offset + size < MAX_32) return plain;
  const wide = record(
    [4, 0x06064b50],
    [8, 44], // The length of the rest.
    [2, MADE_ON_UNIX],
    [2, 45],
    [8, 0], // This disk's number, and that of the directory's disk.
    [8, count],
    [8, count],
    [8, size],
    [8, offset],
  );
  const locator = record([4, 0x07064b50], [4, 0], [8, offset + size], [4, 1]);
  return concat([wide, locator, plain]);
}

/** Encodes the fields as little-endian integers. */
function record(...fields: Field[]): Bytes {
  const bytes: number[] = [];
  for (const [width, value] of fields)
    for (let i = 0, rest = value; i < width; i++, rest = Math.floor(rest / 256))
      bytes.push(rest % 256);
  return Uint8Array.from(bytes);
}

/** Encodes an MS-DOS timestamp. It is in local time, because every ZIP reader assumes that. */
function dosTime(date: Date): number {
  const day = ((date.getFullYear() - 1980) << 9) | ((date.getMonth() + 1) << 5) | date.getDate();
  const time = (date.getHours() << 11) | (date.getMinutes() << 5) | (date.getSeconds() >> 1);
  return day * 2 ** 16 + time;
}

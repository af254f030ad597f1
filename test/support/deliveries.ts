import { concat } from '@/lib/core/bytes';
import { unpack } from '@/lib/core/delivery/unpack';

export function source(path, content) {
  const bytes = Buffer.from(content);
  return {
    path,
    size: bytes.length,
    mediaType: 'application/octet-stream',
    read: async (start, end) => bytes.subarray(start, end),
  };
}

export async function readStored(stored) {
  const delivery = await unpack(stored);
  const reader = delivery.reader();
  const files = {};
  for (const file of delivery.files) {
    const pieces = [];
    for await (const piece of reader.read(file)) pieces.push(piece);
    files[file.path] = Buffer.from(concat(pieces));
  }
  return files;
}

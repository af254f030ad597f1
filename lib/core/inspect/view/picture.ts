import { base64 } from '@scure/base';
import { concat, toHex } from '../../bytes';
import { ensure } from '../../errors';
import { READING_LIMITS } from '../limits';
import { type ExportFile, extensionOf } from '../readers/file';

/**
 * For an `<img>`, in which SVG runs no script and fetches nothing. Not a `blob:` address: opened in
 * a tab of its own, that would belong to this site.
 */
export async function pictureAddress({ path, size, chunks }: ExportFile): Promise<string> {
  ensure(size <= READING_LIMITS.imageBytes, 'picture-large', {
    megabytes: READING_LIMITS.imageBytes / 1e6,
  });
  const pieces = [];
  for await (const chunk of chunks()) pieces.push(chunk);
  const bytes = concat(pieces);
  const isSvg = extensionOf(path) === 'svg' || /^(efbbbf)?3c/.test(toHex(bytes.subarray(0, 4)));
  // Browsers tell the other kinds apart by themselves.
  return `data:image/${isSvg ? 'svg+xml' : 'png'};base64,${base64.encode(bytes)}`;
}

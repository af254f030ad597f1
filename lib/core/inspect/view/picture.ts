import { base64 } from '@scure/base';
import { concat, toHex } from '../../bytes';
import { ensure } from '../../errors';
import { READING_LIMITS } from '../limits';
import { type ExportFile, extensionOf } from '../readers/file';

/**
 * Returns a picture as a `data:` URL for an `<img>`, where SVG can neither run scripts nor fetch
 * anything. A `blob:` URL would be unsafe: opened in its own tab, it would have this site's origin.
 */
export async function pictureAddress({ path, size, chunks }: ExportFile): Promise<string> {
  ensure(size <= READING_LIMITS.imageBytes, 'picture-large', {
    megabytes: READING_LIMITS.imageBytes / 1e6,
  });
  const pieces = [];
  for await (const chunk of chunks()) pieces.push(chunk);
  const bytes = concat(pieces);
  const isSvg = extensionOf(path) === 'svg' || /^(efbbbf)?3c/.test(toHex(bytes.subarray(0, 4)));
  // Only SVG needs the right media type. Browsers detect the other formats from the content.
  return `data:image/${isSvg ? 'svg+xml' : 'png'};base64,${base64.encode(bytes)}`;
}

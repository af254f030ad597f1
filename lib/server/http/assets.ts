import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { asBytes, type Bytes } from '@/lib/core/bytes';
import { sha256Bulk } from '@/lib/core/keys/hash';

const TYPES: Partial<Record<string, string>> = {
  '.js': 'application/javascript; charset=UTF-8',
  '.css': 'text/css; charset=UTF-8',
  '.ttf': 'font/ttf',
};

/**
 * The name of a script or stylesheet holds the hash of its content, so browsers may keep it for good.
 * A font's name does not, so browsers must ask whether it has changed.
 */
const FOLDERS = [
  { path: '/_next/static/', folder: '.next/static', cache: 'public, max-age=31536000, immutable' },
  { path: '/fonts/', folder: 'public/fonts', cache: 'public, no-cache' },
];

/** Makes the response for one file. The caller must have checked that the browser accepts gzip. */
export type Asset = (ifNoneMatch?: string) => Promise<Response>;

/**
 * The build's scripts, styles and fonts, by their addresses. Each file is compressed once and kept in
 * memory, some 10 MB in all. Next.js would compress it again for every visitor.
 */
export function assetsIn(build: string): ReadonlyMap<string, Asset> {
  const assets = new Map<string, Asset>();
  for (const { path, folder, cache } of FOLDERS)
    for (const name of readdirSync(join(build, folder), { recursive: true, encoding: 'utf8' })) {
      const type = TYPES[extname(name)];
      if (type)
        assets.set(
          path + name.replaceAll(sep, '/'),
          assetOf(join(build, folder, name), type, cache),
        );
    }
  return assets;
}

function assetOf(file: string, type: string, cache: string): Asset {
  let kept: { packed: Bytes; tag: string } | undefined;
  const pack = async (): Promise<NonNullable<typeof kept>> => {
    const packed = asBytes(await promisify(gzip)(await readFile(file)));
    return { packed, tag: `"${await sha256Bulk(packed)}"` };
  };
  return async (ifNoneMatch) => {
    const { packed, tag } = (kept ??= await pack());
    const headers = { 'Cache-Control': cache, ETag: tag, Vary: 'Accept-Encoding' };
    if (ifNoneMatch === tag) return new Response(null, { status: 304, headers });
    const content = {
      'Content-Type': type,
      'Content-Encoding': 'gzip',
      'Content-Length': String(packed.length),
    };
    return new Response(packed, { headers: { ...headers, ...content } });
  };
}

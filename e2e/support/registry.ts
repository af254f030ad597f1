// An npm registry on loopback. It offers exactly the packages in package-lock.json, so that a test
// can run a real `npm install` without a network.
import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { serveHttp } from '@/test/support/services';

const run = promisify(execFile);

const tar = async (...args) =>
  (await run('tar', ['-czf', '-', ...args], { encoding: 'buffer', maxBuffer: Infinity })).stdout;

/** Where npm's cache keeps the tarball that has this integrity value. */
function cachedFile(cache, integrity) {
  const [algorithm, digest] = integrity.split('-');
  const hex = Buffer.from(digest, 'base64').toString('hex');
  const name = join(hex.slice(0, 2), hex.slice(2, 4), hex.slice(4));
  return join(cache, '_cacache/content-v2', algorithm, name);
}

/** The published tarball if npm's cache still has it, and otherwise the installed folder, packed again. */
function tarballOf({ path, cached }) {
  if (cached) return readFile(cached);
  const folder = basename(path);
  return tar(`--exclude=${folder}/node_modules`, '-C', dirname(path), folder);
}

export async function startRegistry() {
  const cache = (await run('npm', ['config', 'get', 'cache'])).stdout.trim();
  const lockfile = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  const releases = Object.entries(lockfile.packages)
    .filter(([path, { inBundle }]) => path !== '' && !inBundle)
    .map(([path, entry]) => {
      const file = cachedFile(cache, entry.integrity);
      const cached = existsSync(file) ? file : undefined;
      // A tarball that is packed again has other bytes than the published one.
      if (!cached) delete entry.integrity;
      return { path, entry, cached, name: entry.name ?? path.split('node_modules/').at(-1) };
    });

  /** The abbreviated metadata of the registry's API. A lockfile's entry has the same fields. */
  function metadataOf(name) {
    const versions = releases.flatMap((release, index) => {
      if (release.name !== name) return [];
      const { integrity, ...entry } = release.entry;
      const dist = { integrity, tarball: `${server.url}/tarballs/${index}.tgz` };
      return [[entry.version, { ...entry, name, dist }]];
    });
    return versions.length > 0 && { name, versions: Object.fromEntries(versions) };
  }

  const server = await serveHttp(async ({ url }) => {
    const path = decodeURIComponent(new URL(url).pathname.slice(1));
    if (path.startsWith('prebuilt/'))
      return new Response(
        await tar('-C', 'node_modules/better-sqlite3', 'build/Release/better_sqlite3.node'),
      );
    const release = releases[/^tarballs\/(\d+)\.tgz$/.exec(path)?.[1]];
    if (release && (release.cached || existsSync(release.path)))
      return new Response(await tarballOf(release));
    const metadata = metadataOf(path);
    return metadata ? Response.json(metadata) : new Response(null, { status: 404 });
  });

  return {
    /** The checkout's lockfile, without the integrity values of tarballs that are packed again. */
    lockfile,
    /** Makes npm use this registry. The checkout's SQLite binary is served as the prebuilt download. */
    settings: {
      npm_config_registry: server.url,
      npm_config_better_sqlite3_binary_host: `${server.url}/prebuilt`,
      npm_config_audit: 'false',
      npm_config_fund: 'false',
      npm_config_update_notifier: 'false',
    },
    close: server.close,
  };
}

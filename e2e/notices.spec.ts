// The build finds its packages in esbuild's metafile and in Turbopack's source maps. These tests
// find them in other ways, so that a gap in either record shows.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';

const STANDALONE = '.next/standalone';
const FOR_COMMANDS = 'dist/third-party-notices.txt';
const FOR_PAGES = `${STANDALONE}/public/third-party-notices.txt`;

const read = (path) => readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
const pathsIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));
const packageFolder = (path) => /^(node_modules\/(@[^/]+\/)?[^/]+\/)+/.exec(`${path}/`)?.[0];

function noticeFor(notices, folder) {
  const { name, version } = JSON.parse(read(join(folder, 'package.json')));
  return notices
    .split(/^={80}\n(?=Package: )/m)
    .find((one) => one.startsWith(`Package: ${name} ${version}\n`));
}

/** Each package must have a notice, with the whole text of each of its licence and notice files. */
function expectNotices(notices, paths, atLeast) {
  const folders = new Set(paths.map(packageFolder));
  expect(folders.size).toBeGreaterThanOrEqual(atLeast);
  const missing = [...folders].flatMap((folder) => {
    const notice = noticeFor(notices, folder);
    if (!notice) return folder;
    return readdirSync(folder)
      .filter((name) => /^(licen[cs]e|notice|copying)/i.test(name))
      .map((name) => join(folder, name))
      .filter((file) => !notice.includes(read(file).trim()));
  });
  expect(missing).toEqual([]);
}

test('every package in the commands’ code has its notice', () => {
  // esbuild writes each module's path in a comment above its code.
  const modules = pathsIn('dist', /^[^/]+\.js$/).flatMap(
    (file) => read(file).match(/(?<=^\/\/ )node_modules\/\S+$/gm) ?? [],
  );
  expectNotices(read(FOR_COMMANDS), modules, 50);
});

test('every package that the pages import has its notice', () => {
  const sources = ['app', 'components', 'lib/browser', 'lib/client', 'lib/core'].flatMap((folder) =>
    pathsIn(folder, /(?<!\.test)\.(tsx?|css)$/),
  );
  const IMPORT = /(?:^import (?!type )[^;]*?from |\bimport\(|^@import )'((?!\.|@\/)[^']+)'/gm;
  const imported = sources
    .flatMap((file) => [...read(file).matchAll(IMPORT)].map(([, name]) => name))
    .filter((name) => !isBuiltin(name))
    .map((name) => `node_modules/${name}`);
  expectNotices(read(FOR_PAGES), imported, 25);
});

test('every package that Next.js copied has its notice, as do those that Next.js holds inside', () => {
  const notices = read(FOR_PAGES);
  const copied = pathsIn(`${STANDALONE}/node_modules`, /\.js$/);
  expectNotices(
    notices,
    copied.map((path) => path.slice(STANDALONE.length + 1)),
    5,
  );

  const inside = pathsIn('node_modules/next/dist/compiled', /\/LICENSE$/);
  expect(inside.length).toBeGreaterThan(50);
  expect(inside.filter((file) => !notices.includes(read(file).trim()))).toEqual([]);
});

test('the fonts have the Open Font License, and OpenPGP.js has both of its licence texts', () => {
  const notices = read(FOR_PAGES);
  const fonts = Object.values(JSON.parse(read('lib/core/pdf/font-files.json')));
  const files = [...fonts, '@fontsource-variable/inter'].map((file) => `node_modules/${file}`);
  expectNotices(notices, files, 5);
  for (const file of files)
    expect(noticeFor(notices, packageFolder(file))).toContain('SIL OPEN FONT LICENSE Version 1.1');

  const openpgp = noticeFor(notices, 'node_modules/openpgp');
  expect(openpgp).toContain('GNU LESSER GENERAL PUBLIC LICENSE');
  expect(openpgp).toContain('GNU GENERAL PUBLIC LICENSE');
});

test('a package without a licence file is named with its author and the standard text', () => {
  expect(existsSync('node_modules/drizzle-orm/LICENSE')).toBe(false);
  const notice = noticeFor(read(FOR_COMMANDS), 'node_modules/drizzle-orm');
  expect(notice).toContain('Licence: Apache-2.0\nAuthor: Drizzle Team\n');
  expect(notice).toContain('TERMS AND CONDITIONS FOR USE, REPRODUCTION, AND DISTRIBUTION');
});

test('the offline verifier holds its own notices', async ({ page }) => {
  await page.setContent(read(`${STANDALONE}/public/offline/handback-verifier.html`));
  const notices = await page
    .locator('#third-party-notices')
    .evaluate((template) => template.content.textContent);
  const known = ['react', 'scheduler', 'openpgp', 'pkijs', '@fontsource-variable/inter'];
  expectNotices(
    notices,
    known.map((name) => `node_modules/${name}`),
    known.length,
  );
});

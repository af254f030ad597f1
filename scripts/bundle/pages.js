import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fail, inRoot, ROOT } from '../checkout.js';
import { filesBelow, filesInSourceMaps } from '../notices/bundled-files.js';
import { NOTICES_FILE, noticesFor } from '../notices/notices.js';
import { pdfFonts } from './fonts.js';
import { offlineVerifier, VERIFIER_PATH } from './offline-verifier.js';

const STANDALONE = inRoot('.next/standalone');

/** Builds `.next/standalone`: the Next.js server, and every file that it serves. */
export async function bundlePages() {
  runNextBuild();
  // Next.js uses these to optimise pictures, which Handback never asks for. They hold native code,
  // so without them the build runs on any system.
  for (const name of ['sharp', '@img'])
    rmSync(join(STANDALONE, 'node_modules', name), { recursive: true, force: true });

  const verifier = await offlineVerifier();
  publish(VERIFIER_PATH, verifier.html);
  const fonts = pdfFonts();
  for (const { path, file } of fonts) publish(path, readFileSync(file));

  const bundled = [
    ...filesInSourceMaps(inRoot('.next/server')),
    ...filesInSourceMaps(inRoot('.next/static')),
    ...tracedFiles(),
    ...verifier.bundled,
    ...fonts.map(({ file }) => file),
  ];
  publish(NOTICES_FILE, noticesFor('Handback’s pages, their server and their fonts', bundled));

  removeSourceMaps(inRoot('.next/static'));
  cpSync(inRoot('.next/static'), join(STANDALONE, '.next/static'), { recursive: true });
}

function runNextBuild() {
  console.error('Building the pages. This takes about a minute.');
  const { status, output } = spawnSync(
    process.execPath,
    ['node_modules/next/dist/bin/next', 'build'],
    {
      cwd: ROOT,
      env: { ...process.env, NODE_ENV: 'production', NEXT_TELEMETRY_DISABLED: '1' },
      encoding: 'utf8',
      maxBuffer: Infinity,
    },
  );
  // The report of Next.js is shown only when the build fails.
  if (status !== 0) fail(`${output.join('')}\nThe build failed.`);
}

/**
 * The source maps are made only to find the bundled packages. This removes them and the links to them.
 * @param {string} folder
 */
function removeSourceMaps(folder) {
  const LINK = /\n\/[/*]# sourceMappingURL=.*\s*$/;
  for (const file of filesBelow(folder)) {
    if (file.endsWith('.map')) rmSync(file);
    else if (/\.(js|css)$/.test(file))
      writeFileSync(file, readFileSync(file, 'utf8').replace(LINK, ''));
  }
}

/** The originals of the files that Next.js copied from node_modules. It does not copy their licences. */
const tracedFiles = () =>
  filesBelow(join(STANDALONE, 'node_modules')).map((copy) => inRoot(relative(STANDALONE, copy)));

/**
 * Adds a file to those that the server offers as they are.
 * @param {string} path
 * @param {string | Buffer} content
 */
function publish(path, content) {
  const file = join(STANDALONE, 'public', path);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
}

import { createHash } from 'node:crypto';
import { build } from 'esbuild';
import { ROOT } from '../checkout.js';
import { filesInMetafile } from '../notices/bundled-files.js';
import { noticesFor } from '../notices/notices.js';

export const VERIFIER_PATH = '/offline/handback-verifier.html';

/**
 * The entry of a content security policy that allows exactly this inline script or style.
 * @param {string} content
 */
const allowed = (content) => `'sha256-${createHash('sha256').update(content).digest('base64')}'`;

/**
 * Builds the verifier as one page. People save it and pass it on by itself, so it holds its script,
 * styles, typeface and licence notices.
 * @returns {Promise<{ html: string, bundled: string[] }>} the page, and the files that went into it
 */
export async function offlineVerifier() {
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: ['app/verify/offline.tsx'],
    outdir: 'unwritten',
    write: false,
    bundle: true,
    minify: true,
    target: 'es2023',
    alias: { 'next-intl': 'use-intl' },
    loader: { '.woff2': 'dataurl' },
    legalComments: 'eof',
    metafile: true,
  });
  /** @param {string} extension */
  const output = (extension) =>
    outputFiles.find(({ path }) => path.endsWith(extension))?.text ?? '';
  // Inside a script, an HTML parser acts on `</script` and on `<!--`. esbuild escapes only the first.
  const script = output('.js').replaceAll('<!--', '\\x3C!--');
  const style = output('.css');
  const policy = `default-src 'none'; script-src ${allowed(script)}; style-src ${allowed(style)}; font-src data:; base-uri 'none'; form-action 'none'`;
  const bundled = filesInMetafile(metafile);
  const notices = noticesFor('Handback’s offline verifier', bundled)
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;');
  const html = `<!doctype html>
<html lang="en-GB">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Handback verifier</title>
<style>${style}</style>
<body><script>${script}</script>
<template id="third-party-notices">
${notices}</template>
`;
  return { html, bundled };
}

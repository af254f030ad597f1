import { createHash } from 'node:crypto';
import { build } from 'esbuild';

/** @param {string} content */
const allowed = (content) => `'sha256-${createHash('sha256').update(content).digest('base64')}'`;

/**
 * @param {string} root
 * @returns {Promise<string>} the verifier as one page, with its script, styles and typeface inside
 */
export async function offlineVerifier(root) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ['app/verify/offline.tsx'],
    outdir: 'unwritten',
    write: false,
    bundle: true,
    minify: true,
    target: 'es2023',
    alias: { 'next-intl': 'use-intl' },
    loader: { '.woff2': 'dataurl' },
    legalComments: 'eof',
  });
  /** @param {string} extension */
  const output = (extension) =>
    outputFiles.find(({ path }) => path.endsWith(extension))?.text ?? '';
  // esbuild escapes `</script`. An HTML parser also gives `<!--` a meaning inside a script.
  const script = output('.js').replaceAll('<!--', '\\x3C!--');
  const style = output('.css');
  const policy = `default-src 'none'; script-src ${allowed(script)}; style-src ${allowed(style)}; font-src data:; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en-GB">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Handback verifier</title>
<style>${style}</style>
<body><script>${script}</script>
`;
}

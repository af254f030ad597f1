// Writes out the licences of the packages that a build holds.
import { existsSync, readFileSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { inRoot, ROOT } from '../checkout.js';
import { packageLicence } from './package-licence.js';

export const NOTICES_FILE = 'third-party-notices.txt';

const RULE = '='.repeat(80);

/**
 * @param {string} file
 * @returns {string[]} the folder of the package that holds the file, or none for Handback's own files
 */
function packageOf(file) {
  const path = relative(ROOT, file).replaceAll(sep, '/');
  const folder = /^(node_modules\/(@[^/]+\/)?[^/]+\/)+/.exec(path)?.[0];
  return folder ? [inRoot(folder)] : [];
}

/** @param {string} licence @returns {{ name: string, text: string }[]} its text, if we have a copy */
function standardText(licence) {
  const file = inRoot('scripts/notices/standard', `${licence}.txt`);
  return existsSync(file)
    ? [{ name: `The standard text of ${licence}`, text: readFileSync(file, 'utf8') }]
    : [];
}

/** @param {import('./package-licence.js').PackageLicence} entry */
function noticeOf({ title, licence = '', author, source, hasLicenceFile, texts }) {
  const facts = Object.entries({
    Package: title,
    Licence: licence,
    Author: author,
    Source: source,
    Note: hasLicenceFile ? '' : 'The package has no licence file.',
  }).flatMap(([label, value]) => (value ? `${label}: ${value}` : []));
  const terms = [
    ...texts,
    ...(hasLicenceFile ? [] : standardText(licence)),
    // The LGPL is a set of additions to the GPL, and requires that both texts are passed on.
    ...(licence.startsWith('LGPL-3.0') ? standardText('GPL-3.0') : []),
  ].map(({ name, text }) => `--- ${name} ---\n\n${text.replaceAll('\r\n', '\n').trimEnd()}`);
  return [[RULE, ...facts].join('\n'), ...terms].join('\n\n');
}

/**
 * @param {string} subject the part of Handback that was built
 * @param {string[]} files every file that went into it
 * @returns {string} a notice for each package that one of the files belongs to, sorted by name
 */
export function noticesFor(subject, files) {
  const folders = new Set([...new Set(files)].flatMap(packageOf));
  // One version of a package can be installed in several folders.
  const notices = new Set([...folders].map((folder) => noticeOf(packageLicence(folder))));
  const introduction = `Third-party notices for ${subject}\n\nThe build holds all or part of each package below, under that package's own terms.`;
  return `${[introduction, ...[...notices].sort()].join('\n\n')}\n`;
}

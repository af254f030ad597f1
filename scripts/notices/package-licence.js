// Reads what a package in node_modules says about its licence.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readJson } from '../checkout.js';

/**
 * @typedef {object} Manifest
 * @property {string} [name]
 * @property {string} [version]
 * @property {string | { type: string }} [license]
 * @property {{ type: string }[]} [licenses] the older form of `license`
 * @property {string | { name: string }} [author]
 * @property {string | { url: string }} [repository]
 * @property {string} [homepage]
 *
 * @typedef {object} PackageLicence
 * @property {string} title the package's name and version
 * @property {string} [licence] the licence's identifier
 * @property {string} [author]
 * @property {string} [source] where its source code is
 * @property {boolean} hasLicenceFile whether it has one of its own, not counting those in subfolders
 * @property {{ name: string, text: string }[]} texts
 */

const LICENCE_NAME = /(^|[._-])((un)?licen[cs]es?|copying|copyright|notices?|legal|ofl)/i;
const CODE_OR_DATA = /\.([cm]?[jt]sx?|json|map|svg|png)$/;

/**
 * Subfolders count too, because some packages hold copies of others. Next.js has over a hundred.
 * @param {string} folder
 * @returns {string[]} paths relative to the folder, with its own files first
 */
function licenceFilesIn(folder) {
  const entries = readdirSync(folder, { withFileTypes: true });
  const own = entries
    .filter((entry) => entry.isFile())
    .map(({ name }) => name)
    .filter((name) => LICENCE_NAME.test(name) && !CODE_OR_DATA.test(name));
  const below = entries
    .filter((entry) => entry.isDirectory() && entry.name !== 'node_modules')
    .flatMap(({ name }) => licenceFilesIn(join(folder, name)).map((path) => `${name}/${path}`));
  return [...own.sort(), ...below.sort()];
}

/**
 * Some packages have no licence file, and state their terms under a heading in the README.
 * @param {string} folder
 */
const licenceInReadme = (folder) =>
  readdirSync(folder)
    .filter((name) => /^readme/i.test(name))
    .flatMap((name) => {
      const sections = readFileSync(join(folder, name), 'utf8').split(/^(?=#+ )/m);
      const text = sections.find((section) => /^#.*licen[cs]e/i.test(section));
      return text ? { name, text } : [];
    });

/**
 * @param {string} folder
 * @returns {PackageLicence}
 */
export function packageLicence(folder) {
  const { name, version, license, licenses, author, repository, homepage } =
    /** @type {Manifest} */ (readJson(join(folder, 'package.json')));
  const files = licenceFilesIn(folder).map((path) => ({
    name: path,
    text: readFileSync(join(folder, path), 'utf8'),
  }));
  const hasLicenceFile = files.some((file) => !file.name.includes('/'));
  const texts = hasLicenceFile ? files : [...licenceInReadme(folder), ...files];
  const licence =
    (typeof license === 'object' ? license.type : license) ??
    licenses?.map(({ type }) => type).join(' OR ');
  if (!name || !version || (!licence && texts.length === 0))
    throw new Error(`${folder} is bundled, but does not state its name, version and licence.`);
  return {
    title: `${name} ${version}`,
    licence,
    author: typeof author === 'object' ? author.name : author,
    source: (typeof repository === 'object' ? repository.url : repository) ?? homepage,
    hasLicenceFile,
    texts,
  };
}

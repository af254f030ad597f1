// An ESLint rule. The published rules against cycles pass over `import type`, and this one does not.
import { readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const EXTENSIONS = ['', '.ts', '.tsx'];

/** @param {string} path */
const statOf = (path) => statSync(path, { throwIfNoEntry: false });

/**
 * Lists the imports in a file's text that lead to other files of the project, dynamic ones included.
 * @param {string} root
 * @param {string} file
 * @param {string} text
 * @returns {{ target: string, position: number }[]}
 */
function importsIn(root, file, text) {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    const base = fileName.startsWith('@/')
      ? resolve(root, fileName.slice(2))
      : fileName.startsWith('.') && resolve(dirname(file), fileName);
    const target =
      base && EXTENSIONS.map((end) => base + end).find((path) => statOf(path)?.isFile());
    return target ? { target, position: pos } : [];
  });
}

/**
 * An editor keeps this module loaded, so an entry holds only while its file is unchanged.
 * @type {Map<string, { changed?: number, targets: string[] }>}
 */
const cache = new Map();

/** @param {string} root @param {string} file @returns {string[]} the files that `file` imports */
function targetsOf(root, file) {
  const changed = statOf(file)?.mtimeMs;
  const cached = cache.get(file);
  if (cached && cached.changed === changed) return cached.targets;
  const text = changed === undefined ? '' : readFileSync(file, 'utf8');
  const targets = importsIn(root, file, text).map(({ target }) => target);
  cache.set(file, { changed, targets });
  return targets;
}

/**
 * @param {string} root
 * @param {string} from
 * @param {string} to
 * @param {Set<string>} seen files that were searched before
 * @returns {string[] | undefined} a series of imports that leads from one file to the other
 */
function pathBetween(root, from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of targetsOf(root, from)) {
    const rest = pathBetween(root, next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** @type {import('eslint').Rule.RuleModule} */
export const noImportCycle = {
  meta: { type: 'problem', messages: { cycle: 'This import closes a cycle: {{ path }}.' } },
  create: (context) => ({
    Program() {
      const { cwd: root, filename, sourceCode } = context;
      /** @type {Set<string>} */
      const seen = new Set();
      for (const { target, position } of importsIn(root, filename, sourceCode.text)) {
        const path = pathBetween(root, target, filename, seen);
        if (!path) continue;
        context.report({
          loc: sourceCode.getLocFromIndex(position),
          messageId: 'cycle',
          data: { path: [filename, ...path].map((file) => relative(root, file)).join(' → ') },
        });
      }
    },
  }),
};

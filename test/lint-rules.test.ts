import { rmSync } from 'node:fs';
import { ESLint } from 'eslint';
import ts from 'typescript-eslint';
import { expect, onTestFinished, test } from 'vitest';
import { noImportCycle } from '@/scripts/lint/no-import-cycle';
import { tempFolder, writeFolder } from './support/tools';

test('the rule against cycles finds those of values, types and dynamic imports, and nothing else', async () => {
  const cwd = tempFolder();
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  writeFolder(cwd, {
    'a.ts': "import './lib/b';",
    'lib/b.ts': "import type { C } from './c';",
    'lib/c.tsx': "export type C = 1; void import('@/a');",
    'outside.ts': "import './a'; import './lib/b'; import 'zod';",
  });
  const config = {
    files: ['**/*.{ts,tsx}'],
    languageOptions: { parser: ts.parser },
    plugins: { own: { rules: { cycle: noImportCycle } } },
    rules: { 'own/cycle': 'error' },
  };
  const results = await new ESLint({
    cwd,
    overrideConfigFile: true,
    overrideConfig: config,
  }).lintFiles('.');
  expect(results.flatMap(({ messages }) => messages.map(({ message }) => message)).sort()).toEqual([
    'This import closes a cycle: a.ts → lib/b.ts → lib/c.tsx → a.ts.',
    'This import closes a cycle: lib/b.ts → lib/c.tsx → a.ts → lib/b.ts.',
    'This import closes a cycle: lib/c.tsx → a.ts → lib/b.ts → lib/c.tsx.',
  ]);
});

// Without type information, which would take a minute to load.
const project = new ESLint({ overrideConfig: ts.configs.disableTypeChecked });

test.for([
  ['lib/server/settings/mail.ts', '../mail/smtp', 'no-restricted-imports'],
  ['lib/server/api/cases.ts', '../http/body', 'no-restricted-imports'],
  ['lib/client/company/upload.ts', '../person/vault/vault', 'no-restricted-imports'],
  ['lib/client/shared/offer.ts', '@/lib/client/company/upload', 'no-restricted-imports'],
  ['lib/core/request/templates/request-1/letter.ts', '../../../pdf/sheet', 'no-restricted-imports'],
  ['lib/core/bytes.ts', './schema', 'handback/no-import-cycle'],
])('the project’s linter forbids %s to import %s', async ([filePath, from, rule]) => {
  const [{ messages }] = await project.lintText(`export type { A } from '${from}';`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toContain(rule);
});

import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import ts from 'typescript-eslint';
import { noImportCycle } from './scripts/lint/no-import-cycle.js';

const TESTS = [
  '**/*.test.ts',
  'test/**',
  'e2e/**',
  '*.config.js',
  '{vitest,playwright,drizzle}.config.ts',
];

const NODE = ['node:*'];
const REACT = ['react', 'react-dom', 'next', 'next/*', 'next-intl', 'next-intl/*'];
const DOM = [
  'window',
  'document',
  'navigator',
  'location',
  'localStorage',
  'sessionStorage',
  'indexedDB',
];
/** Patterns for any import from one of these folders, by an alias or by a relative path. */
const folders = (...names) => names.flatMap((name) => [`@/lib/**/${name}/*`, `../**/${name}/*`]);
const ABOVE_LIB = ['@/app/*', '@/components/*', '@/cli/*'];

const NOT_IN_CORE = [...NODE, ...REACT, ...ABOVE_LIB, ...folders('client', 'browser', 'server')];
const CORE_GLOBALS = [...DOM, 'fetch', 'process', 'Buffer'];
const NOT_IN_CLIENT = [...NODE, ...REACT, ...ABOVE_LIB, ...folders('browser', 'server')];
const NOT_IN_SERVER = [...REACT, ...ABOVE_LIB, ...folders('client', 'browser')];
const ROLES = ['person', 'company', 'receiver'];

/** Forbids `files` these imports and globals. Where two layers match a file, the later one counts. */
const layer = (files, imports, globals = []) => ({
  files: [files].flat(),
  ignores: TESTS,
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [{ group: imports, message: 'That crosses a layer.' }] },
    ],
    'no-restricted-globals': ['error', ...globals],
  },
});

export default defineConfig(
  globalIgnores(['.next', 'dist', 'data', 'test-results', 'next-env.d.ts']),
  js.configs.recommended,
  ts.configs.strictTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { handback: { rules: { 'no-import-cycle': noImportCycle } } },
    rules: {
      'handback/no-import-cycle': 'error',
      // The type checker knows which names exist.
      'no-undef': 'off',
      eqeqeq: 'error',
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: TESTS,
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  { files: ['{app,components}/**'], extends: [reactHooks.configs.flat.recommended] },
  // Imports point one way: app, components, cli → browser, client, server → core.
  layer('lib/core/**', NOT_IN_CORE, CORE_GLOBALS),
  // A released letter must not change with the layout or the texts of other documents.
  layer(
    'lib/core/request/templates/*/**',
    [
      ...NOT_IN_CORE,
      '**/pdf/sheet',
      '**/pdf/render',
      '**/pdf/palette',
      '**/text/texts',
      '@/messages/*',
    ],
    CORE_GLOBALS,
  ),
  layer('lib/client/**', NOT_IN_CLIENT, [...DOM, 'process', 'Buffer']),
  // In the client, the roles stand side by side on `shared`, which stands on `transport`.
  ...Object.entries({
    transport: [...ROLES, 'shared'],
    shared: ROLES,
    ...Object.fromEntries(ROLES.map((role) => [role, ROLES.filter((other) => other !== role)])),
  }).map(([folder, others]) =>
    layer(
      `lib/client/${folder}/**`,
      [...NOT_IN_CLIENT, ...folders(...others)],
      [...DOM, 'process', 'Buffer'],
    ),
  ),
  layer(
    'lib/browser/**',
    [...NODE, ...REACT, ...ABOVE_LIB, ...folders('server')],
    ['process', 'Buffer'],
  ),
  // In the server, the settings are at the bottom. HTTP, try-out mode and the instance are on top.
  layer(
    'lib/server/**',
    [...NOT_IN_SERVER, ...folders('http', 'practice'), '../instance', '../current-instance'],
    DOM,
  ),
  layer('lib/server/settings/**', [...NOT_IN_SERVER, '../*', '@/lib/server/*'], DOM),
  layer(['lib/server/{http,practice}/**', 'lib/server/{,current-}instance.ts'], NOT_IN_SERVER, DOM),
  layer(
    'components/**',
    [...NODE, '@/app/*', '@/cli/*', ...folders('server')],
    ['process', 'Buffer'],
  ),
  layer('cli/**', [...REACT, '@/app/*', '@/components/*', ...folders('browser')], DOM),
  {
    files: TESTS,
    extends: [ts.configs.disableTypeChecked],
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },
);

import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import ts from 'typescript-eslint';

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
const lib = (...names) => names.flatMap((name) => [`@/lib/${name}/*`, `../**/${name}/*`]);
const ABOVE_LIB = ['@/app/*', '@/components/*', '@/cli/*'];

/** Imports point one way: app, components, cli → browser, client, server → core. */
const layer = (files, imports, globals = []) => ({
  files: [files],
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
    rules: {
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
  layer(
    'lib/core/**',
    [...NODE, ...REACT, ...ABOVE_LIB, ...lib('client', 'browser', 'server')],
    [...DOM, 'fetch', 'process', 'Buffer'],
  ),
  layer(
    'lib/client/**',
    [...NODE, ...REACT, ...ABOVE_LIB, ...lib('browser', 'server')],
    [...DOM, 'process', 'Buffer'],
  ),
  layer(
    'lib/browser/**',
    [...NODE, ...REACT, ...ABOVE_LIB, ...lib('server')],
    ['process', 'Buffer'],
  ),
  layer('lib/server/**', [...REACT, ...ABOVE_LIB, ...lib('client', 'browser')], DOM),
  layer('components/**', [...NODE, '@/app/*', '@/cli/*', ...lib('server')], ['process', 'Buffer']),
  layer('cli/**', [...REACT, '@/app/*', '@/components/*', ...lib('browser')], DOM),
  {
    files: TESTS,
    extends: [ts.configs.disableTypeChecked],
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },
);

import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { '@': import.meta.dirname } },
  test: {
    include: [
      process.env.HANDBACK_NEW_VECTORS
        ? 'test/vectors/make.ts'
        : process.env.HANDBACK_NEW_STORED
          ? 'test/vectors/make-stored.ts'
          : '{lib,cli,test}/**/*.test.ts',
    ],
    setupFiles: ['test/setup.ts'],
    maxWorkers: 2,
    // Each test makes its own world, and loading the libraries anew for each file takes a third of the run.
    isolate: false,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    reporters: ['default', ['json', { outputFile: 'test-results/unit.json' }]],
  },
});

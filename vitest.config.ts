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
    // One more than the cores of a small machine: a test waits a good part of its time for SMTP and other processes.
    maxWorkers: 3,
    // Each test makes its own world, and loading the libraries anew for each file takes a third of the run.
    isolate: false,
    // A reader that swallowed input past its limit would end its worker.
    execArgv: ['--max-old-space-size=512'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    reporters: ['default', ['json', { outputFile: 'test-results/unit.json' }]],
  },
});

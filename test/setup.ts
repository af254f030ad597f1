import fc from 'fast-check';
import { expect } from 'vitest';

fc.configureGlobal({ seed: 20, numRuns: 100 });

// The built-in comparison takes each byte for a property, and seconds for a large file.
expect.addEqualityTesters([
  (a, b) =>
    a instanceof Uint8Array && a.constructor === b?.constructor
      ? Buffer.compare(a, b) === 0
      : undefined,
]);

// Tests contact loopback only. A slip fails here, before any name is looked up.
const realFetch = globalThis.fetch;
globalThis.fetch = (input, init) => {
  const { hostname } = new URL(input instanceof Request ? input.url : input);
  if (!['localhost', '127.0.0.1'].includes(hostname))
    throw new Error(`A test tried to reach ${hostname}`);
  return realFetch(input, init);
};

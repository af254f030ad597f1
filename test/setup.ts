import fc from 'fast-check';

fc.configureGlobal({ seed: 20, numRuns: 100 });

// Tests contact loopback only. A slip fails here, before any name is looked up.
const realFetch = globalThis.fetch;
globalThis.fetch = (input, init) => {
  const { hostname } = new URL(input instanceof Request ? input.url : input);
  if (!['localhost', '127.0.0.1'].includes(hostname))
    throw new Error(`A test tried to reach ${hostname}`);
  return realFetch(input, init);
};

import { createCipheriv, createHash, randomBytes } from 'node:crypto';
import { closeSync, openSync, writeSync } from 'node:fs';

export const MIB = 2 ** 20;

export const say = (text: string): void => console.error(text);

export const percentile = (values: readonly number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length * share)] ?? NaN;

export const median = (values: readonly number[]): number => percentile(values, 0.5);

export async function seconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/**
 * Times the rivals in rounds, and returns their median times and ratios. Each round runs every
 * rival once, so that a slow spell of the machine affects them all.
 */
export async function inRounds<Name extends string>(
  rounds: number,
  rivals: Record<Name, () => Promise<number>>,
): Promise<{ time: (name: Name) => number; ratio: (name: Name, other: Name) => number }> {
  const results: Record<Name, number>[] = [];
  for (let round = 0; round < rounds; round++) {
    const result = {} as Record<Name, number>;
    for (const name of Object.keys(rivals) as Name[]) result[name] = await rivals[name]();
    results.push(result);
  }
  return {
    time: (name) => median(results.map((result) => result[name])),
    ratio: (name, other) => median(results.map((result) => result[name] / result[other])),
  };
}

/** Writes a file of incompressible bytes, and returns its SHA-256. */
export function writeNoise(path: string, bytes: number): string {
  const noise = createCipheriv('aes-128-ctr', randomBytes(16), randomBytes(16));
  const [hash, zeros, descriptor] = [createHash('sha256'), Buffer.alloc(MIB), openSync(path, 'w')];
  for (let left = bytes; left > 0; left -= MIB) {
    const block = noise.update(zeros.subarray(0, left));
    hash.update(block);
    writeSync(descriptor, block);
  }
  closeSync(descriptor);
  return hash.digest('hex');
}

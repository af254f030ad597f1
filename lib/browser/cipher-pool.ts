import { proxy, type Remote, transfer, wrap } from 'comlink';
import { type Bytes, toBase64Url } from '@/lib/core/bytes';
import { type Cipher, localCipher } from '@/lib/core/delivery/cipher';
import { exportCaseKey, publicKeyBytes } from '@/lib/core/keys/case-key';
import { SECOND } from '@/lib/core/time';
import type { CipherWork } from './cipher-worker';
import { carryErrors } from './worker-errors';

interface Lane {
  readonly worker: Worker;
  /** Nothing, if the worker could not be loaded. */
  readonly remote: Promise<Remote<CipherWork> | undefined>;
  jobs: number;
}

/** A worker holds a key and the remains of plaintext, so it does not outlive its work for long. */
const IDLE = 10 * SECOND;

const moved = (bytes: Bytes): Bytes => transfer(bytes, [bytes.buffer]);

/** Starts workers as they are needed. Where none can be had, the page's own thread does the work. */
export function cipherPool(spawn: () => Worker, lanes: number): Cipher {
  carryErrors();
  const pool: Lane[] = [];
  let closing: ReturnType<typeof setTimeout> | undefined;

  const leastBusy = (): Lane => {
    if (pool.length < lanes && pool.every(({ jobs }) => jobs > 0)) pool.push(start(spawn()));
    return pool.reduce((best, lane) => (lane.jobs < best.jobs ? lane : best));
  };
  const closeIfIdle = (): void => {
    if (pool.every(({ jobs }) => jobs === 0))
      for (const { worker } of pool.splice(0)) worker.terminate();
  };
  async function run<T>(
    there: (remote: Remote<CipherWork>) => Promise<T>,
    here: () => Promise<T>,
  ): Promise<T> {
    const lane = leastBusy();
    lane.jobs++;
    try {
      const remote = await lane.remote;
      return await (remote ? there(remote) : here());
    } finally {
      lane.jobs--;
      clearTimeout(closing);
      closing = setTimeout(closeIfIdle, IDLE);
    }
  }

  return {
    lanes,
    sealSegment(keys, plaintext) {
      const texts = keys.map((key) => toBase64Url(publicKeyBytes(key)));
      return run(
        (remote) => remote.sealSegment(texts, moved(plaintext)),
        () => localCipher.sealSegment(keys, plaintext),
      );
    },
    openSegment: (key, ciphertext, hash) =>
      run(
        (remote) => remote.openSegment(exportCaseKey(key), moved(ciphertext), hash),
        () => localCipher.openSegment(key, ciphertext, hash),
      ),
    openMessage(key, mostBytes, next, write) {
      const nextMoved = proxy(() => next().then((chunk) => chunk && moved(chunk)));
      return run(
        (remote) =>
          remote.openMessage(exportCaseKey(key), mostBytes, nextMoved, write && proxy(write)),
        () => localCipher.openMessage(key, mostBytes, next, write),
      );
    },
  };
}

function start(worker: Worker): Lane {
  const remote = wrap<CipherWork>(worker);
  const loaded = new Promise<boolean>((resolve) => {
    worker.addEventListener('error', () => resolve(false));
    remote.ready().then(
      () => resolve(true),
      () => resolve(false),
    );
  });
  return { worker, remote: loaded.then((works) => (works ? remote : undefined)), jobs: 0 };
}

/** Beyond four, the line or the disk is the limit, and each worker holds tens of megabytes. */
export const lanesHere = (): number => Math.min(navigator.hardwareConcurrency || 2, 4);

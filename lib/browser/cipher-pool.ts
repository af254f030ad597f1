import { proxy, type Remote, transfer, wrap } from 'comlink';
import { type Bytes, toBase64Url } from '@/lib/core/bytes';
import { type Cipher, localCipher } from '@/lib/core/delivery/cipher';
import { ensure, HandbackError } from '@/lib/core/errors';
import { exportCaseKey, publicKeyBytes } from '@/lib/core/keys/case-key';
import { SECOND } from '@/lib/core/time';
import type { CipherWork } from './cipher-worker';
import { carryErrors } from './worker-errors';

/** An idle worker is terminated after this long, since it holds a key and leftover plaintext. */
const IDLE = 10 * SECOND;

/**
 * Returns how many workers to use on this device. Beyond four, the network or the disk is the
 * bottleneck, and each worker takes tens of megabytes.
 */
export const lanesHere = (): number => Math.min(navigator.hardwareConcurrency || 2, 4);

const moved = (bytes: Bytes): Bytes => transfer(bytes, [bytes.buffer]);

/** One worker. If it cannot be loaded, its jobs run on the page's own thread. */
class Lane {
  /** The `reject` function of each job in progress. */
  readonly jobs = new Set<(error: Error) => void>();
  ended = false;
  private worker?: Worker;
  private readonly remote: Promise<Remote<CipherWork> | undefined>;

  constructor(spawn: () => Worker) {
    this.remote = this.load(spawn).catch(() => undefined);
  }

  private async load(spawn: () => Worker): Promise<Remote<CipherWork>> {
    const worker = (this.worker = spawn());
    const remote = wrap<CipherWork>(worker);
    await new Promise((resolve, reject) => {
      worker.onerror = reject;
      remote.ready().then(resolve, reject);
    });
    worker.onerror = () => this.end('worker-failed');
    return remote;
  }

  run<T>(there: (remote: Remote<CipherWork>) => Promise<T>, here: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.jobs.add(reject);
      this.remote
        .then((remote) => (remote ? there(remote) : here()))
        .finally(() => this.jobs.delete(reject))
        .then(resolve, reject);
    });
  }

  end(why: 'cancelled' | 'worker-failed' = 'cancelled'): void {
    this.ended = true;
    this.worker?.terminate();
    for (const fail of this.jobs) fail(new HandbackError(why));
  }
}

/**
 * Returns a cipher that spreads its work over up to `lanes` workers, started as they are needed.
 */
export function cipherPool(spawn: () => Worker, lanes: number): Cipher {
  carryErrors();
  let pool: Lane[] = [];
  let closing: ReturnType<typeof setTimeout> | undefined;

  const closeIdle = (): void => {
    for (const lane of pool) if (lane.jobs.size === 0) lane.end();
  };
  const onLeastBusy: Lane['run'] = (there, here) => {
    pool = pool.filter(({ ended }) => !ended);
    if (pool.length < lanes && pool.every(({ jobs }) => jobs.size > 0)) pool.push(new Lane(spawn));
    const lane = pool.reduce((best, other) => (other.jobs.size < best.jobs.size ? other : best));
    return lane.run(there, here).finally(() => {
      clearTimeout(closing);
      closing = setTimeout(closeIdle, IDLE);
    });
  };

  return {
    lanes,
    sealSegment(keys, plaintext) {
      const texts = keys.map((key) => toBase64Url(publicKeyBytes(key)));
      return onLeastBusy(
        (remote) => remote.sealSegment(texts, moved(plaintext)),
        () => localCipher.sealSegment(keys, plaintext),
      );
    },
    openSegment: (key, ciphertext, hash) =>
      onLeastBusy(
        (remote) => remote.openSegment(exportCaseKey(key), moved(ciphertext), hash),
        () => localCipher.openSegment(key, ciphertext, hash),
      ),
    // Each message gets its own worker, so that cancelling can terminate it without harming other
    // work.
    async openMessage(key, pass) {
      const { mostBytes, write, signal } = pass;
      ensure(!signal?.aborted, 'cancelled');
      const lane = new Lane(spawn);
      const end = (): void => lane.end();
      signal?.addEventListener('abort', end, { once: true });
      const next = proxy(() => pass.next().then((chunk) => chunk && moved(chunk)));
      return lane
        .run(
          (remote) =>
            remote.openMessage(exportCaseKey(key), mostBytes, next, write && proxy(write)),
          () => localCipher.openMessage(key, pass),
        )
        .finally(end);
    },
  };
}

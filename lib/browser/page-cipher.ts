import type { Cipher } from '@/lib/core/delivery/cipher';
import { cipherPool, lanesHere } from './cipher-pool';

let pool: Cipher | undefined;

/**
 * Returns this page's pool of cipher workers. The bundler finds the worker's script by the exact
 * form `new Worker(new URL(…))`, so keep that form.
 */
export const pageCipher = (): Cipher =>
  (pool ??= cipherPool(
    () => new Worker(new URL('./cipher-worker.ts', import.meta.url), { type: 'module' }),
    lanesHere(),
  ));

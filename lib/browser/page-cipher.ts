import type { Cipher } from '@/lib/core/delivery/cipher';
import { cipherPool, lanesHere } from './cipher-pool';

let pool: Cipher | undefined;

/** The workers of this page. The bundler knows their script by the form of this call. */
export const pageCipher = (): Cipher =>
  (pool ??= cipherPool(
    () => new Worker(new URL('./cipher-worker.ts', import.meta.url), { type: 'module' }),
    lanesHere(),
  ));

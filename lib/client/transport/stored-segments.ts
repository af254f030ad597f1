import type { Bytes } from '@/lib/core/bytes';
import type { StoredDelivery } from '@/lib/core/delivery/stored';
import { isHandbackError } from '@/lib/core/errors';
import { retrying } from './retry';

/**
 * Returns a function that fetches a delivery's segments through `call`, which is whichever endpoint
 * the reader may use. It retries, and returns undefined for a missing segment.
 */
export const segmentsBy =
  (
    call: (which: { index: string; signal?: AbortSignal }) => Promise<Bytes>,
  ): StoredDelivery['segment'] =>
  (index, watcher) =>
    retrying(() => call({ index: String(index), signal: watcher.signal }), watcher).catch(
      (error: unknown) => {
        if (isHandbackError(error, 'segment-missing')) return undefined;
        throw error;
      },
    );

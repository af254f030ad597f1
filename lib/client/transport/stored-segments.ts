import type { Bytes } from '@/lib/core/bytes';
import type { StoredDelivery } from '@/lib/core/delivery/stored';
import { isHandbackError } from '@/lib/core/errors';
import { retrying } from './retry';

/** A delivery's segments, from whichever call its reader may make. */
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

import { useSyncExternalStore } from 'react';
import { type Cached, watchCached } from '@/lib/browser/cache';

/** A cached value that stays current when this tab or another changes it. */
export const useCached = <T>(place: Cached<T>): T | undefined =>
  useSyncExternalStore(watchCached, () => place.get());

import { useCallback, useState } from 'react';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { MINUTE, toInstant } from '@/lib/core/time';
import { usePolling } from './use-loaded';

/**
 * Returns the instance's time, updated every minute. The browser's clock can be far off, so it is
 * used only to measure how long the page has been open.
 */
export function useServerTime({ time }: InstanceDescription): string {
  const [lead] = useState(() => Date.parse(time) - Date.now());
  const [now, setNow] = useState(time);
  usePolling(
    useCallback(() => setNow(toInstant(new Date(Date.now() + lead))), [lead]),
    MINUTE,
  );
  return now;
}

import { useCallback } from 'react';
import type { StoredCase } from '@/lib/client/person/case/stored-case';
import type { CaseRecord } from '@/lib/client/shared/case-record';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { SECOND } from '@/lib/core/time';
import { useLoaded, usePolling } from '../../ui/use-loaded';
import { type Standing, standingOf } from './standing';

export interface LiveCase {
  /** This is absent until the first attempt to read the case has ended. */
  readonly standing?: Standing;
  readonly record?: CaseRecord;
  readonly error?: unknown;
  /** The server is out of reach, and `record` is the last one that could be read. */
  readonly stale: boolean;
  readonly reload: () => void;
}

/** In these standings, an earlier record no longer tells the truth about the case. */
const WITHOUT_RECORD: readonly Standing[] = ['unreadable', 'unsupported', 'expired'];

/** Loads a case's record, and reads it again after each `interval`. */
export function useLiveCase(
  stored: StoredCase,
  instance: InstanceDescription,
  interval: number,
): LiveCase {
  const { settled, value, error, reload } = useLoaded(
    useCallback(() => stored.record(instance), [stored, instance]),
  );
  const standing = settled ? standingOf(stored, value, error) : undefined;
  usePolling(reload, standing === 'sending' ? 1.5 * SECOND : interval);
  const record = standing && WITHOUT_RECORD.includes(standing) ? undefined : value;
  return { standing, record, error, stale: record !== undefined && error !== undefined, reload };
}

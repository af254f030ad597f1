import { useCallback, useState } from 'react';
import type { IncomingRequest } from '@/lib/client/company/incoming-request';
import type { CaseRecord } from '@/lib/client/shared/case-record';
import { SECOND } from '@/lib/core/time';
import { useLoaded, usePolling } from '../ui/use-loaded';

interface LiveRecord {
  readonly record: CaseRecord;
  /** Why the last read failed. */
  readonly error: unknown;
  /** Resolves once the page has what the server holds now. */
  readonly refresh: () => Promise<void>;
}

/**
 * Summarises everything that the page depends on. While the summary is unchanged, the hook returns
 * the same record object, so that no check runs again.
 */
const outlineOf = ({ record: { entries, state }, receiverGone }: IncomingRequest): string =>
  JSON.stringify([entries.map(({ openings }) => Object.keys(openings)), state.today, receiverGone]);

/**
 * Keeps a request current, so that the officer sees what a colleague or the requester has added.
 */
export function useLiveRecord(incoming: IncomingRequest): LiveRecord {
  const [shown, setShown] = useState(() => ({
    record: incoming.record,
    outline: outlineOf(incoming),
  }));
  const refresh = useCallback(async () => {
    await incoming.refresh();
    const read = { record: incoming.record, outline: outlineOf(incoming) };
    setShown((old) => (old.outline === read.outline ? old : read));
  }, [incoming]);
  const { error, reload } = useLoaded(refresh);
  usePolling(reload, 8 * SECOND);
  return { record: shown.record, error, refresh };
}

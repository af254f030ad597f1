import { useRef } from 'react';
import { type FollowUp, prepareFollowUp } from '@/lib/client/person/case/follow-up';
import { usePrepared } from '../../ui/use-draft';
import type { CaseProps } from './case-props';

/** Returns a function that signs and sends a message or note, and then shows the new timeline. */
export function useFollowUp({
  own,
  onChange,
}: CaseProps): (followUp: FollowUp, afterwards?: () => void) => Promise<void> {
  const prepared = usePrepared<() => Promise<void>>();
  // The number of successful sends is part of the cache key. So the same text after a success is a
  // new message and not a retry, as when a reopened case is settled again.
  const sent = useRef(0);
  return async (followUp, afterwards) => {
    const { file, ...rest } = followUp;
    const send = await prepared([rest, file?.name, file?.bytes.length, sent.current], () =>
      prepareFollowUp(own, followUp),
    );
    await send();
    sent.current++;
    afterwards?.();
    onChange();
  };
}

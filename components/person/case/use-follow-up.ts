import { useRef } from 'react';
import { type FollowUp, prepareFollowUp } from '@/lib/client/person/case/follow-up';
import { usePrepared } from '../../ui/use-draft';
import type { CaseProps } from './case-props';

/** Signs and sends something, then shows the timeline with it. */
export function useFollowUp({
  own,
  onChange,
}: CaseProps): (followUp: FollowUp, afterwards?: () => void) => Promise<void> {
  const prepared = usePrepared<() => Promise<void>>();
  // The same words after a success are a new message, as when a reopened case is settled again.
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

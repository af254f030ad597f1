import type { Day } from '../deadline/day';
import type { CaseState } from '../events/case-state';

export type GroundName =
  'silence' | 'lateness' | 'extension' | 'refusal' | 'fee' | 'format' | 'incomplete';

export interface Ground {
  readonly name: GroundName;
  /** Whether the record bears it out, or it is the person's to assert. */
  readonly shown: boolean;
  /** Which wording applies. */
  readonly variant: 'plain' | 'late' | 'unreasoned' | 'disputed';
  readonly day?: Day;
  readonly due?: Day;
}

/** Only what this case can support. Not using our link is never a ground (EDPB Guidelines 01/2022, 89). */
export function groundsOf({
  stage,
  deadline,
  extension,
  answers,
  feeAskedOn,
  receipt,
  today,
}: CaseState): Ground[] {
  if (!deadline || stage === 'withdrawn') return [];
  const [first, last] = [answers[0], answers.at(-1)];
  const due = deadline.lastDay;
  const ranOut = today > due;
  const onlyClaimed = answers.every(
    ({ outcome, by }) => outcome === 'answered-elsewhere' && by === 'company',
  );
  const mayHaveData = answers.some(
    ({ outcome }) => outcome === 'delivered' || outcome === 'answered-elsewhere',
  );

  const grounds: (Ground | false | undefined)[] = [
    !first &&
      ranOut &&
      stage !== 'paused' && { name: 'silence', shown: stage === 'overdue', variant: 'plain', due },
    first &&
      onlyClaimed &&
      ranOut && { name: 'silence', shown: false, variant: 'disputed', day: first.day, due },
    // The day on which a company says that it has answered is not the day on which it did.
    first?.late && {
      name: 'lateness',
      shown: first.outcome !== 'answered-elsewhere' && first.by === 'company',
      variant: 'plain',
      day: first.day,
      due: first.due,
    },
    extension &&
      extension.verdict !== 'valid' && {
        name: 'extension',
        shown: extension.by === 'company',
        variant: extension.verdict,
        day: extension.day,
      },
    last?.outcome === 'refused' && {
      name: 'refusal',
      shown: !last.reasoned,
      variant: last.reasoned ? 'disputed' : 'unreasoned',
      day: last.day,
    },
    (feeAskedOn !== undefined || receipt?.confirmed !== undefined) && {
      name: 'fee',
      shown: false,
      variant: 'plain',
      day: feeAskedOn,
    },
    mayHaveData && { name: 'format', shown: false, variant: 'plain' },
    (mayHaveData || last?.outcome === 'no-data') && {
      name: 'incomplete',
      shown: false,
      variant: mayHaveData ? 'plain' : 'disputed',
    },
  ];
  return grounds.filter((ground) => ground !== undefined && ground !== false);
}

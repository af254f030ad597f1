import type { Day } from '../deadline/day';
import type { CaseState } from '../events/case-state';

export type GroundName =
  'silence' | 'lateness' | 'extension' | 'refusal' | 'fee' | 'format' | 'incomplete';

export interface Ground {
  readonly name: GroundName;
  /** True if the case's record shows this ground, and false if the person only asserts it. */
  readonly shown: boolean;
  /** Which wording applies. */
  readonly variant: 'plain' | 'late' | 'unreasoned' | 'unreadable' | 'disputed';
  readonly day?: Day;
  readonly due?: Day;
}

const REFUSALS = { given: 'disputed', none: 'unreasoned', unreadable: 'unreadable' } as const;

/**
 * Returns the grounds for a complaint that this case can support. A company's failure to use our
 * link is never a ground (EDPB Guidelines 01/2022, 89).
 */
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
  const due = deadline.safeDay;
  const ranOut = today > due && stage !== 'paused';
  // A third party cannot confirm the deadline if it depends on the person's note, or on an
  // extension whose text did not decrypt, since only the person holds the key to try that.
  const dated = receipt?.basis !== 'account' && extension?.verdict !== 'unreadable';
  const onlyClaimed = answers.every(
    ({ outcome, by }) => outcome === 'answered-elsewhere' && by === 'company',
  );
  const mayHaveData = answers.some(
    ({ outcome }) => outcome === 'delivered' || outcome === 'answered-elsewhere',
  );

  const grounds: (Ground | false | undefined)[] = [
    !first &&
      ranOut && { name: 'silence', shown: dated && stage === 'overdue', variant: 'plain', due },
    first &&
      onlyClaimed &&
      ranOut && { name: 'silence', shown: false, variant: 'disputed', day: first.day, due },
    // An `answered-elsewhere` event is dated when the company reported its answer, which may be
    // later than the answer itself. So it does not show lateness.
    first?.late && {
      name: 'lateness',
      shown: dated && first.outcome !== 'answered-elsewhere' && first.by === 'company',
      variant: 'plain',
      day: first.day,
      due: first.due,
    },
    extension &&
      extension.verdict !== 'valid' && {
        name: 'extension',
        shown: dated && extension.by === 'company',
        variant: extension.verdict,
        day: extension.day,
      },
    last?.outcome === 'refused' && {
      name: 'refusal',
      shown: last.reasons === 'none',
      variant: REFUSALS[last.reasons],
      day: last.day,
    },
    feeAskedOn !== undefined && { name: 'fee', shown: false, variant: 'plain', day: feeAskedOn },
    mayHaveData && { name: 'format', shown: false, variant: 'plain' },
    (mayHaveData || last?.outcome === 'no-data') && {
      name: 'incomplete',
      shown: false,
      variant: mayHaveData ? 'plain' : 'disputed',
    },
  ];
  return grounds.filter((ground) => ground !== undefined && ground !== false);
}

import { addDays, type Day, dayIn, daysBetween, timeZoneOf } from '../deadline/day';
import { type Deadline, deadline, type Holidays } from '../deadline/deadline';
import { type Occurrence, occurrencesIn, type Source } from './occurrences';
import type { OpenedEvent } from './opened-event';
import { type EventType, isOutcome, type Outcome, OUTCOMES, traitsOf } from './types';

export type Stage =
  /** The person sends the request themselves, and has not yet said that they did. */
  | 'ready'
  | 'sending'
  | 'delayed'
  | 'bounced'
  | 'waiting'
  | 'paused'
  | 'overdue'
  | Outcome
  | 'withdrawn'
  | 'settled';

export interface Dated {
  readonly day: Day;
  readonly by: Source;
}

export interface Answer extends Dated {
  readonly outcome: Outcome;
  readonly reasons: Occurrence['reasons'];
  /** The last day for an answer of this kind. */
  readonly due: Day;
  readonly late: boolean;
}

export interface CaseState {
  readonly stage: Stage;
  readonly today: Day;
  readonly timeZone: string;
  /**
   * When the company counts as having received the request, and on what basis. This and `deadline`
   * are absent before the mail is sent and after a bounce, unless the company responds anyway.
   */
  readonly receipt?: {
    readonly day: Day;
    readonly basis: 'relay' | 'answer' | 'account' | NonNullable<Occurrence['via']>;
    readonly confirmed?: Dated;
  };
  readonly deadline?: Deadline;
  /**
   * The original one-month deadline, if there is a valid extension. It still applies to a refusal
   * (Article 12(4)).
   */
  readonly refusalDeadline?: Deadline;
  readonly extension?: Dated & { readonly verdict: 'valid' | 'late' | 'unreasoned' | 'unreadable' };
  /**
   * The answers, oldest first. The first decides whether the company was in time, and the last
   * decides the stage.
   */
  readonly answers: readonly Answer[];
  /** The company asked something, and the person has not replied since. */
  readonly questionOpen: boolean;
  readonly remindedOn?: Day;
  readonly feeAskedOn?: Day;
  /**
   * The complaint that the person filed. If the authority is still silent after `newsDue`, the
   * person can take it to court (Article 78(2)).
   */
  readonly complaint?: { readonly day: Day; readonly authority: string; readonly newsDue: Day };
}

export interface Circumstances {
  /** The company's country. */
  readonly country: string | undefined;
  readonly asOf: string;
  readonly holidaysOf: (country: string | undefined) => Holidays | undefined;
}

/**
 * Computes a case's stage and deadline. Every page, the reminder, the complaint and the verifier
 * use this one function.
 */
export function caseState(
  entries: readonly OpenedEvent[],
  { country, asOf, holidaysOf }: Circumstances,
): CaseState {
  const occurrences = occurrencesIn(entries, country);
  const today = dayIn(country, new Date(asOf));
  const last = (...kinds: Occurrence['kind'][]): Occurrence | undefined =>
    occurrences.findLast(({ kind }) => kinds.includes(kind));

  const receipt = receiptOf(occurrences);
  const clock = receipt && runClock(occurrences, receipt.day, today, holidaysOf(country));
  const filed = last('complaint');

  const stage = (): Stage => {
    const closed = last('withdrawn', 'settled');
    if (closed) return closed.kind as Stage;
    const first = entries[0]?.event;
    if (!clock && first?.type === 'created' && first.facts.terms) return 'ready';
    if (!clock)
      return last('bounced', 'returned') ? 'bounced' : last('deferred') ? 'delayed' : 'sending';
    return (
      clock.answers.at(-1)?.outcome ??
      (clock.paused ? 'paused' : today > clock.deadline.safeDay ? 'overdue' : 'waiting')
    );
  };
  return {
    stage: stage(),
    today,
    timeZone: timeZoneOf(country),
    receipt,
    deadline: clock?.deadline,
    refusalDeadline: clock?.extension?.verdict === 'valid' ? clock.firstMonth : undefined,
    extension: clock?.extension,
    answers: clock?.answers ?? [],
    questionOpen:
      last('asked', 'asked-identity', 'replied', ...OUTCOMES)?.kind.startsWith('asked') ?? false,
    remindedOn: last('reminded')?.day,
    feeAskedOn: last('fee')?.day,
    complaint:
      filed?.authority === undefined
        ? undefined
        : {
            day: filed.day,
            authority: filed.authority,
            newsDue: deadline(filed.day, holidaysOf(filed.authority.slice(0, 2)), {
              extended: true,
            }).safeDay,
          },
  };
}

/**
 * Returns the company's last answer if a new event of this type would contradict it, by being an
 * extension or an answer with another outcome.
 */
export function contradictedBy({ answers }: CaseState, type: EventType): Answer | undefined {
  const last = answers.findLast(({ by }) => by === 'company');
  const { countsAs } = traitsOf(type);
  return last?.outcome !== countsAs && (isOutcome(countsAs) || countsAs === 'extended')
    ? last
    : undefined;
}

/**
 * The days that a letter is assumed to spend in the post. This allows for crossing a border: when
 * unsure, we choose the later date.
 */
const DAYS_IN_THE_POST = 7;

/**
 * Works out when the company received the request. A response shows that the request arrived,
 * whatever the mail system says.
 */
function receiptOf(occurrences: readonly Occurrence[]): CaseState['receipt'] {
  const responses = occurrences.filter(({ isResponse }) => isResponse);
  const response = responses.find(({ by }) => by === 'company') ?? responses[0];
  const mail = occurrences.findLast(({ kind }) => kind === 'sent' || kind === 'bounced');
  const confirmed = response && { day: response.day, by: response.by };
  // The company could forge a bounce report, so such a report is ignored once the company has
  // responded.
  if (!response && occurrences.some(({ kind }) => kind === 'returned')) return undefined;
  if (mail?.kind === 'sent' && !(response?.by === 'company' && response.day < mail.day))
    return { day: mail.day, basis: mail.via ?? 'relay', confirmed };
  const own = mail ? undefined : occurrences.find(({ kind }) => kind === 'dispatched');
  if (own?.via) {
    const day = addDays(own.day, own.via === 'post' ? DAYS_IN_THE_POST : 0);
    if (!(response && response.day < day)) return { day, basis: own.via, confirmed };
  }
  return (
    confirmed && {
      day: confirmed.day,
      basis: confirmed.by === 'company' ? 'answer' : 'account',
      confirmed,
    }
  );
}

const VERDICTS = { given: 'valid', none: 'unreasoned', unreadable: 'unreadable' } as const;

function runClock(
  occurrences: readonly Occurrence[],
  received: Day,
  today: Day,
  holidays: Holidays | undefined,
) {
  const isAnswer = (one: Occurrence): one is Occurrence & { kind: Outcome } => isOutcome(one.kind);

  // Only the first request for proof of identity pauses the clock, and only if it comes within the
  // first month. Otherwise a company could postpone the deadline for ever.
  const at = occurrences.findIndex((one) => one.kind === 'asked-identity' || isAnswer(one));
  const asked = occurrences[at];
  const pauses =
    asked?.kind === 'asked-identity' && asked.day <= deadline(received, holidays).safeDay;
  const resumed = occurrences.slice(at).find((one) => one.kind === 'replied' || isAnswer(one));
  const pausedDays = pauses ? daysBetween(asked.day, resumed?.day ?? today) : 0;

  const firstMonth = deadline(received, holidays, { pausedDays });
  const notices = occurrences
    .filter(({ kind }) => kind === 'extended')
    .map(
      ({ day, by, reasons }) =>
        ({
          day,
          by,
          verdict: day > firstMonth.safeDay ? 'late' : VERDICTS[reasons],
        }) as const,
    );
  const extension = notices.find(({ verdict }) => verdict === 'valid') ?? notices[0];
  const final =
    extension?.verdict === 'valid'
      ? deadline(received, holidays, { extended: true, pausedDays })
      : firstMonth;

  const answers = occurrences
    .filter(isAnswer)
    .map(({ kind: outcome, day, by, reasons }): Answer => {
      // Article 12(4) allows no extension for a refusal.
      const due = (outcome === 'refused' ? firstMonth : final).safeDay;
      return { outcome, day, by, reasons, due, late: day > due };
    });
  return { deadline: final, firstMonth, extension, answers, paused: pauses && !resumed };
}

import type { CaseEvent } from './event';

export type Stage = 'sending' | 'delayed' | 'bounced' | 'waiting' | 'delivered';

export interface CaseState {
  readonly stage: Stage;
  /** When the mail was handed over, from which the month is counted. A bounced request has none. */
  readonly sentAt?: string;
}

/** Where a case stands, from its events alone. Every page asks this one function. */
export const caseState = (events: readonly CaseEvent[]): CaseState =>
  events.reduce(next, { stage: 'sending' });

function next(state: CaseState, event: CaseEvent): CaseState {
  // An answer shows that the request arrived, whatever the mail system says afterwards.
  const unlessAnswered = (stage: Stage): Stage =>
    state.stage === 'delivered' ? state.stage : stage;
  switch (event.type) {
    case 'deferred':
      return { ...state, stage: unlessAnswered('delayed') };
    case 'sent':
      return { stage: unlessAnswered('waiting'), sentAt: event.time };
    case 'bounced':
      return { stage: unlessAnswered('bounced') };
    case 'delivered':
      return { ...state, stage: 'delivered' };
    case 'created':
    case 'erased':
      return state;
  }
}

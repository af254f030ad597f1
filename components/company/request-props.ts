import type { CompanyMemory } from '@/lib/browser/company-memory';
import type { GivenAnswer, IncomingRequest } from '@/lib/client/company/incoming-request';
import type { CaseRecord } from '@/lib/client/shared/case-record';
import type { AnswerTicket } from '@/lib/client/transport/api';
import type { EventType } from '@/lib/core/events/types';

/** What every part of the company's page is given. */
export interface RequestProps {
  readonly incoming: IncomingRequest;
  readonly memory: CompanyMemory;
  /** What the page shows now. */
  readonly record: CaseRecord;
}

/** Runs work with the answer ticket. If that has run out, the gate asks for a code again. */
export type Pass = <T>(work: (ticket: AnswerTicket) => Promise<T>) => Promise<T>;

export interface AnswerProps extends RequestProps {
  readonly pass: Pass;
  /** Starts `send`, after asking if an answer of this type would contradict an earlier one. */
  readonly unlessContradicting: (type: EventType, send: () => void) => void;
  /** Gives an answer to the case as the page shows it, keeps the company's copy, and shows the result. */
  readonly answer: (
    give: (ticket: AnswerTicket, seen: number) => Promise<GivenAnswer>,
  ) => Promise<void>;
}

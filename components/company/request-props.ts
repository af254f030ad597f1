import type { CompanyMemory } from '@/lib/browser/company-memory';
import type { GivenAnswer, IncomingRequest } from '@/lib/client/company/incoming-request';
import type { CaseRecord } from '@/lib/client/shared/case-record';
import type { AnswerTicket } from '@/lib/client/transport/api';
import type { EventType } from '@/lib/core/events/types';

/** The props that all components of the company's page share. */
export interface RequestProps {
  readonly incoming: IncomingRequest;
  readonly memory: CompanyMemory;
  /** The case record that the page currently shows. */
  readonly record: CaseRecord;
}

/**
 * Runs `work` with the answer ticket. If the ticket has expired, `AnswerGate` asks for a code
 * again.
 */
export type Pass = <T>(work: (ticket: AnswerTicket) => Promise<T>) => Promise<T>;

export interface AnswerProps extends RequestProps {
  readonly pass: Pass;
  /**
   * Calls `send`. If an answer of this type would contradict an earlier one, the officer must
   * confirm first.
   */
  readonly unlessContradicting: (type: EventType, send: () => void) => void;
  /**
   * Sends an answer through `give`, keeps the company's copy, and shows the result. `seen` is the
   * number of events on the page, which lets the server refuse an outdated answer.
   */
  readonly answer: (
    give: (ticket: AnswerTicket, seen: number) => Promise<GivenAnswer>,
  ) => Promise<void>;
}

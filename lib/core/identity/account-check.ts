import { type Branded, concat, fromHex, toHex, utf8 } from '../bytes';
import { ensure } from '../errors';
import type { CaseEvent, EventOf } from '../events/event';
import type { OpenedEvent } from '../events/opened-event';
import { answersRequest, countingAs } from '../events/types';
import { derive } from '../keys/derive';
import { sha256 } from '../keys/hash';
import { type CodeFormat, newCode, readCode } from '../keys/printed-code';

/**
 * The code of an account check. The company makes it and sends it to its customer, through a
 * channel that it already has on file. An answer is derived from the code. The company's event
 * holds the hash of that answer, and the requester signs the answer with the case key.
 */
export type AccountCode = Branded<string, 'account code'>;

/**
 * A code has 90 random bits, and is printed in five groups of five. It must be that long because
 * the requester holds the commitment, and so can test guesses offline.
 */
const FORMAT: CodeFormat = {
  prefix: 'hbaccount',
  randomSymbols: 18,
  wrongLength: 'account-code-length',
  typo: 'account-code-typo',
};

export const newAccountCode = (): AccountCode => newCode(FORMAT) as AccountCode;

export const readAccountCode = (typed: string): AccountCode =>
  readCode(FORMAT, typed) as AccountCode;

/**
 * Derives the answer to a code. The code itself never reaches the server. The answer is bound to
 * the statement's hash, so it is useless with any other statement or case key.
 */
export const answerTo = (code: AccountCode, statementHash: string): string =>
  toHex(derive(concat([fromHex(statementHash), utf8(code)]), 'proof/account'));

export const commitmentTo = (answer: string): string => sha256(fromHex(answer));

/**
 * An account check, with its confirmation if it has one. Only a case's newest check identifies
 * anyone, because an earlier code may have reached the wrong person.
 */
export interface AccountCheck {
  readonly asked: EventOf<'account-asked'>;
  readonly confirmed?: EventOf<'account-confirmed'>;
}

/**
 * Returns a case's account checks, oldest first. Throws unless every confirmation answers the check
 * that was open at that point in the chain.
 */
export function accountChecksIn(events: readonly CaseEvent[]): AccountCheck[] {
  const checks: AccountCheck[] = [];
  for (const [seq, event] of events.entries()) {
    if (event.type === 'account-asked') checks.push({ asked: event });
    if (event.type !== 'account-confirmed') continue;
    const asked = checkAnsweredBy(event.facts.answer, events.slice(0, seq));
    checks.splice(-1, 1, { asked, confirmed: event });
  }
  return checks;
}

/**
 * Returns the newest check if its code is still worth entering: it is unconfirmed, and since it
 * began, the request has been neither answered nor withdrawn.
 */
export function awaitedCheck(events: readonly CaseEvent[]): AccountCheck | undefined {
  const check = accountChecksIn(events).at(-1);
  const since = events.slice(check?.asked.seq);
  const isOver =
    since.some(({ type }) => answersRequest(type)) || since.some(countingAs('withdrawn'));
  return check?.confirmed || isOver ? undefined : check;
}

/**
 * Returns the open check that `answer` would confirm as the next event. Throws if the answer is
 * wrong, already used, or for a check that a newer one replaced.
 */
export function checkAnsweredBy(
  answer: string,
  events: readonly CaseEvent[],
): EventOf<'account-asked'> {
  const checks = events.filter((event) => event.type === 'account-asked');
  const answered = checks.findLast(({ facts }) => facts.check === commitmentTo(answer));
  ensure(answered, 'account-code-wrong');
  ensure(
    !events.some((event) => event.type === 'account-confirmed' && event.facts.answer === answer),
    'account-code-used',
  );
  ensure(answered === checks.at(-1), 'account-code-replaced');
  return answered;
}

/**
 * Whether the reader could open the confirmation's message, and so has verified the case key's
 * signature over the answer.
 */
export const isSigned = ({ confirmed }: AccountCheck, entries: readonly OpenedEvent[]): boolean =>
  confirmed !== undefined && entries[confirmed.seq]?.message !== undefined;

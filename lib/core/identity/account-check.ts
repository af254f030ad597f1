import { type Branded, concat, fromHex, toHex, utf8 } from '../bytes';
import { ensure } from '../errors';
import type { CaseEvent, EventOf } from '../events/event';
import type { OpenedEvent } from '../events/opened-event';
import { answersRequest } from '../events/types';
import { derive } from '../keys/derive';
import { sha256 } from '../keys/hash';
import { type CodeFormat, newCode, readCode } from '../keys/printed-code';

/**
 * The company makes a code and sends it to its customer, by a way that it already has on file. Its
 * event holds the hash of the code's answer, and the requester signs that answer with the case key.
 */
export type AccountCode = Branded<string, 'account code'>;

/** 90 random bits in five groups of five. The requester holds the commitment, and can guess offline. */
const FORMAT: CodeFormat = {
  prefix: 'hbaccount',
  randomSymbols: 18,
  wrongLength: 'account-code-length',
  typo: 'account-code-typo',
};

export const newAccountCode = (): AccountCode => newCode(FORMAT) as AccountCode;

export const readAccountCode = (typed: string): AccountCode =>
  readCode(FORMAT, typed) as AccountCode;

/** The code itself never reaches the server, and its answer is of no use under any other statement or key. */
export const answerTo = (code: AccountCode, statementHash: string): string =>
  toHex(derive(concat([fromHex(statementHash), utf8(code)]), 'proof/account'));

export const commitmentTo = (answer: string): string => sha256(fromHex(answer));

/** Only a case's newest check identifies anyone: an earlier code may have gone astray. */
export interface AccountCheck {
  readonly asked: EventOf<'account-asked'>;
  readonly confirmed?: EventOf<'account-confirmed'>;
}

/** Oldest first. Throws unless every confirmation answers the check that was open at its place. */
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

/** The check whose code is still worth entering: the company has not answered since, and the request stands. */
export function awaitedCheck(events: readonly CaseEvent[]): AccountCheck | undefined {
  const check = accountChecksIn(events).at(-1);
  const since = events.slice(check?.asked.seq);
  const isOver = since.some(({ type }) => answersRequest(type) || type === 'withdrawn');
  return check?.confirmed || isOver ? undefined : check;
}

/** The open check that `answer` would confirm, if it came next. */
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

/** Whether the case key's signature over the answer was there to be checked. */
export const isSigned = ({ confirmed }: AccountCheck, entries: readonly OpenedEvent[]): boolean =>
  confirmed !== undefined && entries[confirmed.seq]?.message !== undefined;

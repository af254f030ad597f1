import { type Bytes, concat, utf8 } from '../bytes';
import { derive } from '../keys/derive';
import { sha256 } from '../keys/hash';
import { answererOf } from './answerer';
import type { Statement } from './statement';

/**
 * What an instance is told about a request whose statement it does not see. The case's first event
 * commits to these terms, and every reader compares them with the statement. Without that check, a
 * requester could name the company in the statement, but give the instance their own mailbox as the
 * answerer.
 */
export interface CaseTerms {
  readonly salt: Bytes;
  readonly answerer: string;
  /** The case key's fingerprint. */
  readonly fingerprint: string;
}

export const termsOf = (statement: Statement): CaseTerms => ({
  salt: derive(utf8(statement.salt), 'case/terms'),
  answerer: answererOf(statement),
  fingerprint: statement.recipients[0].fingerprint,
});

export const commitmentToTerms = ({ salt, answerer, fingerprint }: CaseTerms): string =>
  sha256(concat([salt, utf8(`${fingerprint} ${answerer}`)]));

import { type Bytes, concat, utf8 } from '../bytes';
import { derive } from '../keys/derive';
import { sha256 } from '../keys/hash';
import { answererOf } from './answerer';
import type { Statement } from './statement';

/**
 * What an instance is told of a request that it does not see. Its first event commits to this, and
 * every reader holds that against the statement: or a requester could name the company to readers,
 * and their own mailbox to the instance.
 */
export interface CaseTerms {
  readonly salt: Bytes;
  readonly answerer: string;
  /** Of the case key. */
  readonly fingerprint: string;
}

export const termsOf = (statement: Statement): CaseTerms => ({
  salt: derive(utf8(statement.salt), 'case/terms'),
  answerer: answererOf(statement),
  fingerprint: statement.recipients[0].fingerprint,
});

export const commitmentToTerms = ({ salt, answerer, fingerprint }: CaseTerms): string =>
  sha256(concat([salt, utf8(`${fingerprint} ${answerer}`)]));

import * as z from 'zod';
import type { Bytes } from '../bytes';
import { ensure } from '../errors';
import type { RecipientKey } from '../keys/case-key';
import { sha256 } from '../keys/hash';
import * as field from '../schema';
import { keyOf } from '../transfer/receiver';
import { ensureStatementSize } from './outline';
import { type StatementSchema, TEMPLATES } from './templates/table';

export const STATEMENT_FILE = 'statement.json';

const statementSchema = z.discriminatedUnion(
  'template',
  Object.values(TEMPLATES).map(({ schema }) => schema) as [StatementSchema],
);

export type Statement = z.infer<StatementSchema>;

/**
 * The fields that the person chooses. The rest of a statement is keys and context, such as the time
 * and the instance.
 */
export type RequestContent = Pick<
  Statement,
  | 'controller'
  | 'answerer'
  | 'person'
  | 'identifiers'
  | 'scope'
  | 'formats'
  | 'supersedes'
  | 'follows'
  | 'channel'
  | 'receiver'
> &
  Partial<Pick<Statement, 'language'>>;

/**
 * A statement with the exact bytes that were hashed. Serialising it again could give another hash.
 */
export interface HashedStatement {
  readonly statement: Statement;
  readonly bytes: Bytes;
  readonly hash: string;
}

export const writeStatement = (statement: Statement): HashedStatement =>
  readStatement(field.encodeReadableJson(statement));

/**
 * Parses a statement. An unknown template or field also throws `statement-invalid`. A caller may
 * report that as `unsupported` only after it has checked that the bytes are authentic.
 */
export function readStatement(bytes: Bytes): HashedStatement {
  ensureStatementSize(bytes);
  const statement = field.decodeJson(statementSchema, bytes, 'statement-invalid');
  const mailed = !statement.channel || statement.channel.kind === 'mailbox';
  ensure(!mailed || statement.answerer.kind === 'address', 'statement-invalid', {
    reason: 'answerer: a mail needs an address',
  });
  return { statement, bytes, hash: sha256(bytes) };
}

/**
 * Returns the case key, to which all of a case is encrypted. A receiver's key is for deliveries
 * only, and is not among these.
 */
export const recipientKeys = async ({
  recipients: [person],
}: Statement): Promise<[RecipientKey]> => [await keyOf(person)];

import type { Sql } from './sql';

/**
 * Everything that differs between SQLite and PostgreSQL. Failures are thrown as `HandbackError`.
 */
export interface Database {
  rows<Row>(query: Sql): Promise<Row[]>;
  /**
   * Runs the statements in one transaction. Returns false on a conflict: a violated key constraint,
   * or a `required` statement that matched no row. A retry iterates over `statements` again. A
   * `skipFlush` transaction need not survive a power cut.
   */
  transact(statements: Iterable<Sql>, skipFlush?: boolean): Promise<boolean>;
  /** A locking clause for the end of a subquery, so that no two processes claim the same row. */
  readonly unclaimed: Sql;
  /**
   * A locking clause that stops the selected rows from being deleted until the transaction ends.
   */
  readonly held: Sql;
  /** A query for the database's size, which returns one row with the column `bytes`. */
  readonly size: Sql;
  /**
   * Erases the remains of deleted rows from the files, as far as it can without blocking others.
   */
  scrub(): Promise<void>;
  /**
   * Erases all remains of deleted rows, however long that takes. Returns a message for each thing
   * that it could not erase.
   */
  rewrite(): Promise<string[]>;
  close(): Promise<void>;
}

export class Conflict extends Error {}

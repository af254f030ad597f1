import type { Sql } from './sql';

/** All in which SQLite and PostgreSQL differ. A failure is a `HandbackError`. */
export interface Database {
  rows<Row>(query: Sql): Promise<Row[]>;
  /**
   * All statements or none. False is a conflict: a violated key, or a required statement that met no row.
   * They may be gone through twice. A `skipFlush` transaction need not survive a power cut.
   */
  transact(statements: Iterable<Sql>, skipFlush?: boolean): Promise<boolean>;
  /** Ends a subquery whose row no other process may get too. */
  readonly unclaimed: Sql;
  /** Ends a query whose rows nobody may delete before the transaction is over. */
  readonly held: Sql;
  /** Gives one row with `bytes`. */
  readonly size: Sql;
  /** Removes the remains of deleted rows from the files, as far as that holds nobody up. */
  scrub(): Promise<void>;
  /** Removes all of them, however long it takes. Says what it could not do. */
  rewrite(): Promise<string[]>;
  close(): Promise<void>;
}

export class Conflict extends Error {}

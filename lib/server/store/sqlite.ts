import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import { drizzle } from 'drizzle-orm/better-sqlite3';
import { migrate } from 'drizzle-orm/better-sqlite3/migrator';
import { packagePath } from '../package-path';
import { outage } from '../system/outage';
import { Conflict, type Database } from './database';
import { type Cell, rowOf, Sql } from './sql';

/** Opens the file, creating and migrating it as needed. */
export function connectSqlite(file: string): Sqlite.Database {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  closeSync(openSync(file, 'a', 0o600));
  const sqlite = new Sqlite(file);
  sqlite.pragma('journal_mode = WAL');
  // An acknowledged request starts a legal deadline, so its commit must survive a power cut.
  sqlite.pragma('synchronous = FULL');
  sqlite.pragma('secure_delete = ON');
  // A migration that rebuilds a table must not cascade into the tables that refer to it.
  sqlite.pragma('foreign_keys = OFF');
  migrate(drizzle(sqlite), { migrationsFolder: packagePath('drizzle') });
  sqlite.pragma('foreign_keys = ON');
  return sqlite;
}

export function openSqlite(file: string): Database {
  const sqlite = connectSqlite(file);
  const prepared = new Map<string, Sqlite.Statement<Cell[], Record<string, Cell>>>();
  const run = ({ text, values }: Sql): { rows: Record<string, Cell>[]; met: number } => {
    const statement = prepared.get(text) ?? sqlite.prepare<Cell[], Record<string, Cell>>(text);
    prepared.set(text, statement);
    if (!statement.reader) return { rows: [], met: statement.run(...values).changes };
    const rows = statement.all(...values);
    return { rows, met: rows.length };
  };
  const runAll = sqlite.transaction((statements: Iterable<Sql>) => {
    for (const statement of statements)
      if (run(statement).met === 0 && statement.isRequired) throw new Conflict();
  });
  const attempt = <T>(work: () => T): Promise<T> =>
    new Promise<T>((resolve) => resolve(work())).catch(outage('database-unavailable'));

  /**
   * Truncates the write-ahead log, and returns whether that succeeded. `secure_delete` zeroes
   * deleted rows in the database's pages, but earlier versions of those pages stay in the log until
   * then.
   */
  const emptyJournal = (timeout: number): boolean => {
    sqlite.pragma(`busy_timeout = ${timeout}`);
    try {
      return sqlite.pragma('wal_checkpoint(TRUNCATE)', { simple: true }) === 0;
    } finally {
      sqlite.pragma('busy_timeout = 5000');
    }
  };

  return {
    rows: <Row>(query: Sql) => attempt(() => run(query).rows.map(rowOf) as Row[]),
    transact: (statements, skipFlush) =>
      attempt(() => {
        try {
          if (skipFlush) sqlite.pragma('synchronous = NORMAL');
          runAll.immediate(statements);
          return true;
        } catch (error) {
          if (error instanceof Conflict || violatesKey(error)) return false;
          throw error;
        } finally {
          if (skipFlush) sqlite.pragma('synchronous = FULL');
        }
      }),
    // SQLite has only one writer at a time, so it needs no locking clauses.
    unclaimed: new Sql(''),
    held: new Sql(''),
    size: new Sql(
      'select page_count * page_size as bytes from pragma_page_count, pragma_page_size',
    ),
    // Give up quickly if a reader, such as a backup, blocks it. The next scrub catches up.
    scrub: () => attempt(() => void emptyJournal(100)),
    rewrite: () =>
      attempt(() => {
        sqlite.exec('vacuum');
        return emptyJournal(5000) ? [] : ['The journal is being read, and was not emptied.'];
      }),
    close: () => attempt(() => void sqlite.close()),
  };
}

const violatesKey = (error: unknown): boolean =>
  error instanceof Sqlite.SqliteError &&
  /^SQLITE_CONSTRAINT_(PRIMARYKEY|UNIQUE|FOREIGNKEY)$/.test(error.code);

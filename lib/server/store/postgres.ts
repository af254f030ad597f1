import { readdir, readFile } from 'node:fs/promises';
import pg from 'pg';
import { MINUTE, SECOND } from '@/lib/core/time';
import { packagePath } from '../package-path';
import { outage } from '../system/outage';
import { Conflict, type Database } from './database';
import { type Cell, rowOf, Sql } from './sql';

const [VIOLATED_KEY, DEADLOCK, NOT_ALLOWED] = [/^2350[35]$/, '40P01', '42501'];
const codeOf = (error: unknown): string => (error as { code?: string }).code ?? '';

export interface PostgresOptions {
  /** Opens the database without running migrations. */
  readonly skipMigrations?: boolean;
  /** Turns off the 30-second query timeout that a server has, for commands that may take hours. */
  readonly patient?: boolean;
}

export async function openPostgres(
  url: string,
  { skipMigrations, patient }: PostgresOptions = {},
): Promise<Database> {
  const types = new pg.TypeOverrides();
  // Read `bigint` columns as numbers. That is safe, as sizes and times stay far below 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const settings = {
    connectionString: url,
    connectionTimeoutMillis: 10 * SECOND,
    keepAlive: true,
    types,
  };
  const pool = new pg.Pool({ ...settings, query_timeout: patient ? undefined : 30 * SECOND });
  // Error events can be ignored: a broken connection fails its query, and the pool opens another.
  const ignore = (): void => undefined;
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));

  async function transact(
    statements: Iterable<Sql>,
    skipFlush = false,
    tries = 5,
  ): Promise<boolean> {
    const client = await pool.connect();
    try {
      // The timeout releases the locks of a client that dies mid-transaction, before TCP notices.
      await client.query(
        `begin; set local idle_in_transaction_session_timeout = '30s'${skipFlush ? '; set local synchronous_commit = off' : ''}`,
      );
      for (const statement of statements)
        if (!(await client.query(queryOf(statement))).rowCount && statement.isRequired)
          throw new Conflict();
      await client.query('commit');
      client.release();
      return true;
    } catch (error) {
      const isConflict = error instanceof Conflict || VIOLATED_KEY.test(codeOf(error));
      const again = codeOf(error) === DEADLOCK && tries > 1;
      const sound = (isConflict || again) && (await client.query('rollback').catch(ignore));
      client.release(!sound);
      if (again) return transact(statements, skipFlush, tries - 1);
      if (isConflict) return false;
      throw error;
    }
  }

  /**
   * Runs `work` outside the pool, for statements that cannot use `transact` or change a setting.
   */
  async function alone<T>(work: (client: pg.Client) => Promise<T>): Promise<T> {
    const client = new pg.Client(settings).on('error', ignore);
    await client.connect();
    return work(client).finally(() => client.end());
  }

  const failed = outage('database-unavailable');
  if (!skipMigrations) await alone(migrate).catch(failed);
  let scrubbed = 0;

  return {
    rows: <Row>(query: Sql) =>
      pool
        .query<Record<string, Cell>>(queryOf(query))
        .then(({ rows }) => rows.map(rowOf) as Row[], failed),
    transact: (statements, skipFlush) => transact(statements, skipFlush).catch(failed),
    unclaimed: new Sql('for update skip locked'),
    held: new Sql('for key share'),
    size: new Sql('select pg_database_size(current_database()) as bytes'),

    // PostgreSQL does not overwrite deleted rows. So rewrite the jobs table, at most once a minute:
    // it holds the outbox, which the instance's key can decrypt, and it is small enough to rewrite.
    async scrub() {
      if (Date.now() - scrubbed < MINUTE) return;
      scrubbed = Date.now();
      await alone(async (client) => {
        await client.query(`set lock_timeout = '200ms'; set statement_timeout = '1s'`);
        await client.query('vacuum full jobs');
      }).catch(ignore);
    },
    rewrite: () => alone(rewrite).catch(failed),
    close: () => pool.end(),
  };
}

function queryOf({ text, values }: Sql): pg.QueryConfig {
  let count = 0;
  return { text: text.replaceAll('?', () => `$${++count}`), values: [...values] };
}

/** Runs the pending migrations under a lock, since several processes may start together. */
async function migrate(client: pg.Client): Promise<void> {
  const folder = packagePath('drizzle', 'postgres');
  await client.query(`begin; select pg_advisory_xact_lock(hashtext('handback migrations'))`);
  await client.query('create table if not exists migrations (name text primary key)');
  for (const name of (await readdir(folder)).sort()) {
    const added = await client.query('insert into migrations values ($1) on conflict do nothing', [
      name,
    ]);
    if (added.rowCount) await client.query(await readFile(`${folder}/${name}`, 'utf8'));
  }
  await client.query('commit');
}

async function rewrite(client: pg.Client): Promise<string[]> {
  // Refresh the planner's statistics, which hold samples of rows that may since have been deleted.
  await client.query('analyze');
  await client.query('vacuum full');
  try {
    for (const step of ['select pg_switch_wal()', 'checkpoint']) await client.query(step);
  } catch (error) {
    if (codeOf(error) !== NOT_ALLOWED) throw error;
    return ['The write-ahead log was left: this role may not run pg_switch_wal() and CHECKPOINT.'];
  }
  const { rows } = await client.query<{ name: string }>(
    `select name from pg_settings where name in ('wal_recycle', 'wal_keep_size', 'archive_mode') and setting not in ('off', '0')`,
  );
  return rows.map(({ name }) => `Old write-ahead log may stay, since ${name} is set.`);
}

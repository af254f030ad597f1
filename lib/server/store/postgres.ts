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
  /** Leaves the tables as they are. */
  readonly asItIs?: boolean;
  /** For a command that may take hours. A server's query fails after half a minute. */
  readonly patient?: boolean;
}

export async function openPostgres(
  url: string,
  { asItIs, patient }: PostgresOptions = {},
): Promise<Database> {
  const types = new pg.TypeOverrides();
  // Sizes and times stay far below 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const settings = {
    connectionString: url,
    connectionTimeoutMillis: 10 * SECOND,
    keepAlive: true,
    types,
  };
  const pool = new pg.Pool({ ...settings, query_timeout: patient ? undefined : 30 * SECOND });
  // A connection that breaks fails its query, and the pool makes another.
  const ignore = (): void => undefined;
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));

  async function transact(
    statements: Iterable<Sql>,
    skipFlush = false,
    tries = 5,
  ): Promise<boolean> {
    const client = await pool.connect();
    try {
      // A machine that dies here must not keep its locks until TCP notices.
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

  /** On a connection of its own, for what is no transaction or changes a setting. */
  async function alone<T>(work: (client: pg.Client) => Promise<T>): Promise<T> {
    const client = new pg.Client(settings).on('error', ignore);
    await client.connect();
    return work(client).finally(() => client.end());
  }

  const failed = outage('database-unavailable');
  if (!asItIs) await alone(migrate).catch(failed);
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

    // PostgreSQL overwrites nothing. The outbox, which the instance's key opens, is small enough to write anew.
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

/** Under a lock, since instances start together. */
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
  // The planner's statistics hold samples of the rows.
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

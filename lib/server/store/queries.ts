import { type Bytes, concat } from '@/lib/core/bytes';
import { casesFirst, COMMITTED_BYTES, ownedBy, statementsOf } from './changes';
import { addToCounter, isOver } from './counters';
import type { Database } from './database';
import { type Sql, sql } from './sql';
import type { CounterRow, Figures, StampRow, Store } from './store';

export function storeOn(db: Database): Store {
  const one = async <Row>(query: Sql): Promise<Row | undefined> => (await db.rows<Row>(query))[0];
  /** Runs a query that selects one column, and returns that column's values. */
  const list = async <T>(query: Sql): Promise<T[]> =>
    (await db.rows<Record<string, T>>(query)).flatMap((row) => Object.values(row));
  const number = async (query: Sql): Promise<number> => (await list<number>(query))[0] ?? 0;
  const storedBytes = (): Promise<number> =>
    number(sql`select cast(coalesce(sum(case when seq is null and sent < bytes then sent else bytes end), 0) as bigint) as bytes
      from (select seq, bytes, cast(revision as bigint) * segment_bytes as sent from deliveries) as each_one`);

  return {
    apply: (...changes) =>
      db.transact(
        [...casesFirst(changes, db.held), ...changes.flatMap(statementsOf)],
        changes.every((change) => change.do === 'put-piece' && change.expendable),
      ),

    instanceFingerprint: async () => (await list<string>(sql`select fingerprint from instance`))[0],
    case: (id) => one(sql`select * from cases where id = ${id}`),
    hasTombstone: async (id) =>
      (await list(sql`select id from tombstones where id = ${id}`)).length > 0,
    events: (caseId) => list(sql`select jws from events where case_id = ${caseId} order by seq`),
    part: async (caseId, name) =>
      (
        await list<Bytes>(
          sql`select sealed from parts where case_id = ${caseId} and name = ${name}`,
        )
      )[0],
    parts: (caseId) =>
      db.rows(
        sql`select name, length(sealed) as bytes from parts where case_id = ${caseId} order by name`,
      ),

    async stamps(caseId) {
      const rows = await db.rows<StampRow & { stamp: Bytes | null }>(sql`
        select stamps.*, batches.stamp from stamps left join batches on batches.id = stamps.batch
        where case_id = ${caseId}`);
      return rows.map(({ stamp, proof, ...row }) => ({
        ...row,
        proof: proof && stamp ? concat([proof, stamp]) : proof,
      }));
    },
    unstamped: (limit) =>
      db.rows(sql`select case_id, digest from stamps where proof is null limit ${limit}`),
    batch: (id) => one(sql`select * from batches where id = ${id}`),

    deliveries: (caseId) => db.rows(sql`select * from deliveries where case_id = ${caseId}`),
    pieces: (id) =>
      db.rows(sql`select * from pieces where delivery_id = ${id} order by "position"`),
    piece: (id, position) =>
      one(sql`select * from pieces where delivery_id = ${id} and "position" = ${position}`),
    storedBytes,
    committedBytes: () => number(COMMITTED_BYTES),

    token: (id) => one(sql`select * from tokens where id = ${id}`),
    tokens: (owner) =>
      db.rows(sql`select * from tokens where ${ownedBy(owner)} order by created_at`),
    vault: (id) => one(sql`select * from vaults where id = ${id}`),
    slot: (id) => one(sql`select * from slots where id = ${id}`),
    slotCount: (id) => number(sql`select count(*) as slots from slots where vault_id = ${id}`),
    inbox: (by) =>
      one(
        sql`select * from inboxes where ${'id' in by ? sql`id = ${by.id}` : sql`token_hash = ${by.tokenHash}`}`,
      ),
    arrivals: (inboxId, afterId, limit) =>
      db.rows(
        sql`select * from arrivals where inbox_id = ${inboxId} and id > ${afterId} order by id limit ${limit}`,
      ),
    presentation: (id) => one(sql`select * from presentations where id = ${id}`),
    hasBlock: async (id) => (await list(sql`select id from blocks where id = ${id}`)).length > 0,
    blocks: () => db.rows(sql`select * from blocks`),

    expired: async (now, limit) => ({
      caseIds: await list(sql`select id from cases where expires_at <= ${now} limit ${limit}`),
      deliveries: await db.rows(
        sql`select * from deliveries where expires_at <= ${now} limit ${limit}`,
      ),
    }),

    jobs: (caseId) =>
      db.rows(sql`select * from jobs where case_id = ${caseId} order by created_at`),
    claimJob: (kind, now, leaseEnd) =>
      one(sql`update jobs set run_at = ${leaseEnd}, attempts = attempts + 1
        where id = (select id from jobs where kind = ${kind} and run_at <= ${now} order by run_at limit 1 ${db.unclaimed})
        returning *`),

    counter: (counter) =>
      one(sql`select * from counters where key = ${counter.key} and not ${isOver(counter)}`),
    count: async (key, by, now, expiresAt) =>
      (await one(sql`${addToCounter({ key, now, expiresAt }, by)} returning *`)) as CounterRow,
    clock: () => one(sql`select trusted_at, leapt_at, leap_seen_at from clock`),

    figures: async () => ({
      queues: await db.rows<Figures['queues'][number]>(
        sql`select kind, count(*) as jobs, min(created_at) as oldest_at from jobs group by kind`,
      ),
      unstamped: await number(sql`select count(*) as stamps from stamps where proof is null`),
      storedBytes: await storedBytes(),
      databaseBytes: await number(db.size),
    }),

    scrub: () => db.scrub(),
    close: () => db.close(),
  };
}

import { after, DAY } from '@/lib/core/time';
import { addToCounter } from './counters';
import { insert, named, required, type Sql, sql } from './sql';
import type { Change, TokenOwner } from './store';

/** How long a batch of stamps is kept before `expire` checks whether any case still needs it. */
export const BATCH_LEASE = 30 * DAY;

const keep = (table: string, { id, expiresAt }: { id: string; expiresAt: Date }): Sql =>
  sql`update ${named(table)} set expires_at = ${expiresAt} where id = ${id}`;

const remove = (table: string, id: string): Sql =>
  sql`delete from ${named(table)} where id = ${id}`;

export const COMMITTED_BYTES = sql`select cast(coalesce(sum(bytes), 0) as bigint) as bytes
  from deliveries where seq is not null`;

export const ownedBy = (owner: TokenOwner): Sql =>
  'holder' in owner ? sql`holder = ${owner.holder}` : sql`case_id = ${owner.caseId}`;

/**
 * Statements that conflict if the number that `amount` selects is above `most`. `lock` runs first
 * and serialises concurrent writers, so that each one sees what the previous one added.
 */
const atMost = (lock: Sql, amount: Sql, most: number): Sql[] => [
  lock,
  required(sql`select 1 where (${amount}) <= cast(${most} as bigint)`),
];

const INSTANCE_LOCK = sql`update instance set fingerprint = fingerprint`;

/**
 * Returns statements that lock the cases which a transaction adds rows to, to be run before its
 * other statements. This prevents a deadlock. Deleting a case locks the case and then its rows,
 * while a writer that changed one of those rows and then added another would lock in the opposite
 * order.
 */
export function casesFirst(changes: readonly Change[], held: Sql): Sql[] {
  const ids = changes
    .slice(1)
    .flatMap((change) => ('row' in change && 'caseId' in change.row && change.row.caseId) || []);
  return [...new Set(ids)].map((id) => sql`select 1 from cases where id = ${id} ${held}`);
}

export function statementsOf(change: Change): Sql | Sql[] {
  switch (change.do) {
    case 'bind-instance': {
      const { fingerprint, replaces } = change;
      return [
        sql`update instance set fingerprint = ${fingerprint} where fingerprint = ${replaces}`,
        sql`insert into instance select ${fingerprint} where not exists (select 1 from instance) on conflict do nothing`,
        required(sql`select 1 from instance where fingerprint = ${fingerprint}`),
      ];
    }

    case 'add-case':
      // Insert first and check for a tombstone second. The insert waits for a concurrent deletion
      // of this case to commit, so the check then sees that deletion's tombstone.
      return [
        insert('cases', change.row),
        required(
          sql`select 1 where not exists (select 1 from tombstones where id = ${change.row.id})`,
        ),
      ];
    case 'keep-case':
      return keep('cases', change);
    case 'change-owner':
      return required(
        sql`update cases set owner_hash = ${change.to} where id = ${change.id} and owner_hash = ${change.from}`,
      );
    case 'freeze-case':
      return required(sql`update cases set frozen_at = ${change.at} where id = ${change.id}`);
    case 'delete-case':
      return [
        // Delete the batches that no other case needs. If two cases that share a batch are deleted
        // at the same moment, both may keep it, and `expire` removes it later.
        sql`delete from batches where id in (select batch from stamps where case_id = ${change.id})
          and not exists (select 1 from stamps where batch = batches.id and case_id <> ${change.id})`,
        change.expiredBy
          ? required(sql`${remove('cases', change.id)} and expires_at <= ${change.expiredBy}`)
          : remove('cases', change.id),
        sql`${insert('tombstones', { id: change.id })} on conflict do nothing`,
      ];
    case 'add-event':
      return insert('events', change.row);
    case 'put-part':
      return sql`${insert('parts', change.row)} on conflict do nothing`;

    case 'put-stamp':
      // Requesting a stamp a second time must not wipe the RFC 3161 token that it already has.
      return sql`${insert('stamps', change.row)} on conflict (case_id, digest)
        do update set token = coalesce(excluded.token, stamps.token)`;
    case 'add-batch':
      return [
        insert('batches', change.row),
        ...change.leaves.map(
          ({ caseId, digest, path }) =>
            sql`update stamps set proof = ${path}, batch = ${change.row.id}
              where case_id = ${caseId} and digest = ${digest} and proof is null`,
        ),
      ];
    case 'upgrade-batch':
      return sql`update batches set stamp = ${change.stamp} where id = ${change.id}`;

    case 'add-delivery':
      return insert('deliveries', change.row);
    case 'put-piece':
      return [
        required(sql`update deliveries set revision = revision + 1
          where id = ${change.row.deliveryId} and seq is null`),
        sql`${insert('pieces', change.row)} on conflict (delivery_id, "position")
          do update set hash = excluded.hash, tag = excluded.tag`,
      ];
    case 'commit-delivery':
      return required(sql`update deliveries set seq = ${change.seq}, expires_at = ${change.expiresAt}
        where id = ${change.id} and revision = ${change.revision} and seq is null`);
    case 'keep-delivery':
      return keep('deliveries', change);
    case 'delete-delivery':
      return required(
        sql`${remove('deliveries', change.id)} and seq is ${change.committed ? sql`not null` : sql`null`}
          ${change.expiredBy ? sql`and expires_at <= ${change.expiredBy}` : sql``}`,
      );

    case 'add-token':
      return insert('tokens', change.row);
    case 'delete-token':
      return remove('tokens', change.id);

    case 'add-vault':
      return insert('vaults', change.row);
    case 'replace-vault': {
      const { id, revision, expiresAt, sealed } = change.row;
      return required(sql`update vaults set revision = ${revision}, expires_at = ${expiresAt}, sealed = ${sealed}
        where id = ${id} and revision = ${revision - 1}`);
    }
    case 'delete-vault':
      return change.revision === undefined
        ? remove('vaults', change.id)
        : required(sql`${remove('vaults', change.id)} and revision = ${change.revision}`);
    case 'add-slot':
      return insert('slots', change.row);

    case 'add-inbox':
      return insert('inboxes', change.row);
    case 'keep-inbox':
      return keep('inboxes', change);
    case 'delete-inbox':
      return remove('inboxes', change.id);
    case 'add-arrival':
      return insert('arrivals', change.row);

    case 'add-presentation':
      return insert('presentations', change.row);
    case 'answer-presentation':
      return required(sql`update presentations set answer = ${change.answer}, code_hash = ${change.codeHash}
        where id = ${change.id} and answer is null`);

    case 'put-block':
      return sql`${insert('blocks', change.row)} on conflict do nothing`;
    case 'delete-block':
      return required(remove('blocks', change.id));

    case 'add-job':
      return insert('jobs', change.row);
    case 'defer-job':
      return sql`update jobs set run_at = ${change.runAt} where id = ${change.id}`;
    case 'rewrite-job':
      return sql`update jobs set sealed = ${change.sealed} where id = ${change.id}`;
    case 'advance-jobs':
      return sql`update jobs set run_at = ${change.now} where kind = ${change.kind} and run_at > ${change.latest}`;
    case 'finish-job':
      return required(remove('jobs', change.id));

    case 'count': {
      const { counter, by, most } = change;
      const sum = sql`select count from counters where key = ${counter.key}`;
      return most === undefined
        ? addToCounter(counter, by)
        : atMost(addToCounter(counter, by), sum, most);
    }
    case 'limit-case-bytes':
      return atMost(
        sql`update cases set expires_at = expires_at where id = ${change.caseId}`,
        sql`select coalesce(sum(bytes), 0) from deliveries where case_id = ${change.caseId}`,
        change.most,
      );
    case 'limit-committed-bytes':
      return atMost(INSTANCE_LOCK, COMMITTED_BYTES, change.most);
    case 'limit-tokens':
      return atMost(
        INSTANCE_LOCK,
        sql`select count(*) from tokens where ${ownedBy(change.owner)} and expires_at > ${change.now}`,
        change.most,
      );

    case 'put-clock':
      return sql`${insert('clock', { id: 1, ...change.row })} on conflict (id) do update set
        trusted_at = excluded.trusted_at, leapt_at = excluded.leapt_at, leap_seen_at = excluded.leap_seen_at`;
    case 'take-counter':
      return required(
        sql`delete from counters where key = ${change.key} and expires_at > ${change.now}`,
      );
    case 'expire': {
      const over = sql`expires_at <= ${change.now}`;
      return [
        ...['counters', 'tokens', 'vaults', 'inboxes', 'arrivals', 'presentations'].map(
          (table) => sql`delete from ${named(table)} where ${over}`,
        ),
        sql`delete from batches where ${over} and not exists (select 1 from stamps where batch = batches.id)`,
        sql`update batches set expires_at = ${after(change.now, BATCH_LEASE)} where ${over}`,
      ];
    }
  }
}

import type { RunResult } from 'better-sqlite3';
import { and, eq, gt, isNotNull, isNull, lte, sql } from 'drizzle-orm';
import type { BetterSQLite3Database } from 'drizzle-orm/better-sqlite3';
import * as t from './schema';
import type { Change } from './store';

interface Statement {
  run(): RunResult;
}

const hitsRow = (statement: Statement): boolean => statement.run().changes > 0;

function regardless(...statements: Statement[]): true {
  for (const statement of statements) statement.run();
  return true;
}

/** Runs one change inside the caller's transaction. False is a conflict; a violated key throws. */
export function applyChange(db: BetterSQLite3Database, change: Change): boolean {
  const uncommitted = isNull(t.deliveries.seq);
  switch (change.do) {
    case 'bind-instance':
      return regardless(
        db.insert(t.instance).values({ fingerprint: change.fingerprint }).onConflictDoNothing(),
      );

    case 'add-case':
      return (
        !db.select().from(t.tombstones).where(eq(t.tombstones.id, change.row.id)).get() &&
        hitsRow(db.insert(t.cases).values(change.row))
      );
    case 'keep-case':
      return regardless(
        db.update(t.cases).set({ expiresAt: change.expiresAt }).where(eq(t.cases.id, change.id)),
      );
    case 'delete-case':
      return regardless(
        db.delete(t.cases).where(eq(t.cases.id, change.id)),
        db.insert(t.tombstones).values({ id: change.id }).onConflictDoNothing(),
      );
    case 'add-event':
      return hitsRow(db.insert(t.events).values(change.row));
    case 'put-part':
      return regardless(db.insert(t.parts).values(change.row).onConflictDoNothing());
    case 'put-stamp':
      // Asking for a stamp a second time must not wipe the proof that it has.
      return regardless(
        db
          .insert(t.stamps)
          .values(change.row)
          .onConflictDoUpdate({
            target: [t.stamps.caseId, t.stamps.digest],
            set: {
              proof: sql`coalesce(excluded.proof, ${t.stamps.proof})`,
              token: sql`coalesce(excluded.token, ${t.stamps.token})`,
            },
          }),
      );

    case 'add-delivery':
      return hitsRow(db.insert(t.deliveries).values(change.row));
    case 'put-piece':
      return (
        hitsRow(
          db
            .update(t.deliveries)
            .set({ revision: sql`${t.deliveries.revision} + 1` })
            .where(and(eq(t.deliveries.id, change.row.deliveryId), uncommitted)),
        ) &&
        hitsRow(
          db
            .insert(t.pieces)
            .values(change.row)
            .onConflictDoUpdate({
              target: [t.pieces.deliveryId, t.pieces.position],
              set: { hash: change.row.hash, tag: change.row.tag },
            }),
        )
      );
    case 'commit-delivery':
      return hitsRow(
        db
          .update(t.deliveries)
          .set({ seq: change.seq, expiresAt: change.expiresAt })
          .where(
            and(
              eq(t.deliveries.id, change.id),
              eq(t.deliveries.revision, change.revision),
              uncommitted,
            ),
          ),
      );
    case 'delete-delivery':
      return hitsRow(
        db
          .delete(t.deliveries)
          .where(
            and(
              eq(t.deliveries.id, change.id),
              change.committed ? isNotNull(t.deliveries.seq) : uncommitted,
            ),
          ),
      );

    case 'add-token':
      return hitsRow(db.insert(t.tokens).values(change.row));
    case 'delete-token':
      return regardless(db.delete(t.tokens).where(eq(t.tokens.id, change.id)));

    case 'add-vault':
      return hitsRow(db.insert(t.vaults).values(change.row));
    case 'replace-vault':
      return hitsRow(
        db
          .update(t.vaults)
          .set(change.row)
          .where(
            and(eq(t.vaults.id, change.row.id), eq(t.vaults.revision, change.row.revision - 1)),
          ),
      );
    case 'delete-vault':
      return regardless(db.delete(t.vaults).where(eq(t.vaults.id, change.id)));
    case 'add-slot':
      return hitsRow(db.insert(t.slots).values(change.row));

    case 'add-inbox':
      return hitsRow(db.insert(t.inboxes).values(change.row));
    case 'keep-inbox':
      return regardless(
        db
          .update(t.inboxes)
          .set({ expiresAt: change.expiresAt })
          .where(eq(t.inboxes.id, change.id)),
      );
    case 'delete-inbox':
      return regardless(db.delete(t.inboxes).where(eq(t.inboxes.id, change.id)));
    case 'add-arrival':
      return hitsRow(db.insert(t.arrivals).values(change.row));

    case 'add-job':
      return hitsRow(db.insert(t.jobs).values(change.row));
    case 'defer-job':
      return regardless(
        db.update(t.jobs).set({ runAt: change.runAt }).where(eq(t.jobs.id, change.id)),
      );
    case 'finish-job':
      return hitsRow(db.delete(t.jobs).where(eq(t.jobs.id, change.id)));

    case 'take-counter':
      return hitsRow(
        db
          .delete(t.counters)
          .where(and(eq(t.counters.key, change.key), gt(t.counters.expiresAt, change.now))),
      );
    case 'expire':
      return regardless(
        db.delete(t.counters).where(lte(t.counters.expiresAt, change.now)),
        db.delete(t.tokens).where(lte(t.tokens.expiresAt, change.now)),
        db.delete(t.vaults).where(lte(t.vaults.expiresAt, change.now)),
        db.delete(t.inboxes).where(lte(t.inboxes.expiresAt, change.now)),
        db.delete(t.arrivals).where(lte(t.arrivals.expiresAt, change.now)),
      );
  }
}

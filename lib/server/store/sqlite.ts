import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import { and, count, eq, gt, inArray, lte, sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/better-sqlite3';
import { migrate } from 'drizzle-orm/better-sqlite3/migrator';
import { packagePath } from '../package-path';
import * as t from './schema';
import { applyChange } from './sqlite-changes';
import type { Store } from './store';

class Conflict extends Error {}

/** Opens the database, creating and migrating it as needed. */
export function openSqlite(file: string): Store {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  closeSync(openSync(file, 'a', 0o600));
  const sqlite = new Database(file);
  sqlite.pragma('journal_mode = WAL');
  // An acknowledged request starts a legal clock, so it must survive a power cut.
  sqlite.pragma('synchronous = FULL');
  sqlite.pragma('secure_delete = ON');
  const db = drizzle(sqlite, { casing: 'snake_case' });
  // A migration that rebuilds a table must not cascade into the tables that refer to it.
  sqlite.pragma('foreign_keys = OFF');
  migrate(db, { migrationsFolder: packagePath('drizzle') });
  sqlite.pragma('foreign_keys = ON');

  return {
    async apply(...changes) {
      const hasty = changes.every((change) => change.do === 'put-piece' && change.expendable);
      try {
        if (hasty) sqlite.pragma('synchronous = NORMAL');
        sqlite
          .transaction(() => {
            if (!changes.every((change) => applyChange(db, change))) throw new Conflict();
          })
          .immediate();
        return true;
      } catch (error) {
        if (error instanceof Conflict || violatesKey(error)) return false;
        throw error;
      } finally {
        if (hasty) sqlite.pragma('synchronous = FULL');
      }
    },

    instanceFingerprint: async () => db.select().from(t.instance).get()?.fingerprint,
    case: async (id) => db.select().from(t.cases).where(eq(t.cases.id, id)).get(),
    hasTombstone: async (id) =>
      db.select().from(t.tombstones).where(eq(t.tombstones.id, id)).get() !== undefined,
    events: async (caseId) =>
      db
        .select()
        .from(t.events)
        .where(eq(t.events.caseId, caseId))
        .orderBy(t.events.seq)
        .all()
        .map(({ jws }) => jws),
    part: async (caseId, name) =>
      db
        .select()
        .from(t.parts)
        .where(and(eq(t.parts.caseId, caseId), eq(t.parts.name, name)))
        .get()?.sealed,
    stamps: async (caseId) => db.select().from(t.stamps).where(eq(t.stamps.caseId, caseId)).all(),
    deliveries: async (caseId) =>
      db.select().from(t.deliveries).where(eq(t.deliveries.caseId, caseId)).all(),
    pieces: async (id) =>
      db
        .select()
        .from(t.pieces)
        .where(eq(t.pieces.deliveryId, id))
        .orderBy(t.pieces.position)
        .all(),
    piece: async (id, position) =>
      db
        .select()
        .from(t.pieces)
        .where(and(eq(t.pieces.deliveryId, id), eq(t.pieces.position, position)))
        .get(),
    token: async (id) => db.select().from(t.tokens).where(eq(t.tokens.id, id)).get(),
    tokens: async (owner) =>
      db
        .select()
        .from(t.tokens)
        .where(
          'holder' in owner ? eq(t.tokens.holder, owner.holder) : eq(t.tokens.caseId, owner.caseId),
        )
        .orderBy(t.tokens.createdAt)
        .all(),
    vault: async (id) => db.select().from(t.vaults).where(eq(t.vaults.id, id)).get(),
    slot: async (id) => db.select().from(t.slots).where(eq(t.slots.id, id)).get(),
    slotCount: async (id) =>
      db.select({ n: count() }).from(t.slots).where(eq(t.slots.vaultId, id)).get()?.n ?? 0,
    inbox: async (by) =>
      db
        .select()
        .from(t.inboxes)
        .where('id' in by ? eq(t.inboxes.id, by.id) : eq(t.inboxes.tokenHash, by.tokenHash))
        .get(),
    arrivals: async (inboxId, afterId, limit) =>
      db
        .select()
        .from(t.arrivals)
        .where(and(eq(t.arrivals.inboxId, inboxId), gt(t.arrivals.id, afterId)))
        .orderBy(t.arrivals.id)
        .limit(limit)
        .all(),
    expired: async (now, limit) => ({
      caseIds: db
        .select({ id: t.cases.id })
        .from(t.cases)
        .where(lte(t.cases.expiresAt, now))
        .limit(limit)
        .all()
        .map(({ id }) => id),
      deliveries: db
        .select()
        .from(t.deliveries)
        .where(lte(t.deliveries.expiresAt, now))
        .limit(limit)
        .all(),
    }),

    async claimJob(kind, now, leaseEnd) {
      const due = db
        .select({ id: t.jobs.id })
        .from(t.jobs)
        .where(and(eq(t.jobs.kind, kind), lte(t.jobs.runAt, now)))
        .orderBy(t.jobs.runAt)
        .limit(1);
      return db
        .update(t.jobs)
        .set({ runAt: leaseEnd, attempts: sql`${t.jobs.attempts} + 1` })
        .where(inArray(t.jobs.id, due))
        .returning()
        .get();
    },

    count: async (key, by, now, expiresAt) =>
      sqlite
        .transaction(() => {
          db.delete(t.counters)
            .where(and(eq(t.counters.key, key), lte(t.counters.expiresAt, now)))
            .run();
          return db
            .insert(t.counters)
            .values({ key, count: by, expiresAt })
            .onConflictDoUpdate({
              target: t.counters.key,
              set: { count: sql`${t.counters.count} + ${by}` },
            })
            .returning()
            .get();
        })
        .immediate(),

    async scrub() {
      // `secure_delete` zeroes the pages. Their earlier versions live on in the journal until this.
      sqlite.pragma('wal_checkpoint(TRUNCATE)');
    },
    async close() {
      sqlite.close();
    },
  };
}

function violatesKey(error: unknown): boolean {
  if (error instanceof Database.SqliteError)
    return /^SQLITE_CONSTRAINT_(PRIMARYKEY|UNIQUE|FOREIGNKEY)$/.test(error.code);
  return error instanceof Error && violatesKey(error.cause);
}

import { sql } from 'drizzle-orm';
import { customType, index, integer, primaryKey, sqliteTable, text } from 'drizzle-orm/sqlite-core';
import type { Bytes } from '@/lib/core/bytes';

// Every column is ciphertext, a hash of something unguessable, a random id, a size or a time. No
// column links a case to a vault or an inbox, nor to another case, except for what can be inferred
// from their times.

const bytes = customType<{ data: Bytes }>({ dataType: () => 'blob' });

const TIME = { mode: 'timestamp_ms' } as const;
const CASCADE = { onDelete: 'cascade' } as const;

/** One row: which key this database belongs to. */
export const instance = sqliteTable('instance', { fingerprint: text().primaryKey() });

export const cases = sqliteTable(
  'cases',
  {
    id: text().primaryKey(),
    accessHash: text().notNull(),
    ownerHash: text().notNull(),
    /**
     * The case key, to which the server encrypts the parts that it writes. Browsers do not use this
     * copy: they take the key from the statement.
     */
    publicKey: bytes().notNull(),
    sealedPerson: bytes().notNull(),
    sealedAnswerer: bytes().notNull(),
    expiresAt: integer(TIME).notNull(),
    frozenAt: integer(TIME),
  },
  (table) => [index('cases_expiry').on(table.expiresAt)],
);

export const tombstones = sqliteTable('tombstones', { id: text().primaryKey() });

/** The primary key allows only one event per position, which keeps a chain from forking. */
export const events = sqliteTable(
  'events',
  {
    caseId: text()
      .notNull()
      .references(() => cases.id, CASCADE),
    seq: integer().notNull(),
    jws: text().notNull(),
  },
  (table) => [primaryKey({ columns: [table.caseId, table.seq] })],
);

/** The sealed letter, under the name `letter`, and sealed parts, under their commitments. */
export const parts = sqliteTable(
  'parts',
  {
    caseId: text()
      .notNull()
      .references(() => cases.id, CASCADE),
    name: text().notNull(),
    sealed: bytes().notNull(),
  },
  (table) => [primaryKey({ columns: [table.caseId, table.name] })],
);

/**
 * The calendars' OpenTimestamps proof for one Merkle root, which is the row's id. A batch is kept
 * for as long as a stamp refers to it.
 */
export const batches = sqliteTable(
  'batches',
  { id: text().primaryKey(), stamp: bytes().notNull(), expiresAt: integer(TIME).notNull() },
  (table) => [index('batches_expiry').on(table.expiresAt)],
);

export const stamps = sqliteTable(
  'stamps',
  {
    caseId: text()
      .notNull()
      .references(() => cases.id, CASCADE),
    digest: text().notNull(),
    /** For OpenTimestamps: the Merkle path from this digest to its batch's root. */
    proof: bytes(),
    /** The timestamp token from an RFC 3161 authority. */
    token: bytes(),
    batch: text(),
  },
  (table) => [
    primaryKey({ columns: [table.caseId, table.digest] }),
    index('stamps_batch').on(table.batch),
    index('stamps_waiting')
      .on(table.caseId, table.digest)
      .where(sql`proof is null`),
  ],
);

export const deliveries = sqliteTable(
  'deliveries',
  {
    id: text().primaryKey(),
    caseId: text()
      .notNull()
      .references(() => cases.id, CASCADE),
    bytes: integer().notNull(),
    segmentBytes: integer().notNull(),
    /** Counts changes to its pieces, so that a commit covers exactly the pieces that it saw. */
    revision: integer().notNull(),
    /** The sequence number of the event that committed it. Null while the upload is in progress. */
    seq: integer(),
    expiresAt: integer(TIME).notNull(),
  },
  (table) => [
    index('deliveries_case').on(table.caseId),
    index('deliveries_expiry').on(table.expiresAt),
  ],
);

/** A delivery's blobs: its segments by index, and its manifest at -1. */
export const pieces = sqliteTable(
  'pieces',
  {
    deliveryId: text()
      .notNull()
      .references(() => deliveries.id, CASCADE),
    position: integer().notNull(),
    hash: text().notNull(),
    /** Lets the sender resume an upload: a MAC of the segment, under a key that only they have. */
    tag: text(),
  },
  (table) => [primaryKey({ columns: [table.deliveryId, table.position] })],
);

/**
 * A token is valid while its row exists. A row has a holder or a case, never both, so it cannot
 * link one company's cases to each other.
 */
export const tokens = sqliteTable(
  'tokens',
  {
    id: text().primaryKey(),
    /** For a company token: an HMAC of its mailbox, under a key that is not in the database. */
    holder: text(),
    /** For an upload token: its case. */
    caseId: text().references(() => cases.id, CASCADE),
    createdAt: integer(TIME).notNull(),
    expiresAt: integer(TIME).notNull(),
  },
  (table) => [
    index('tokens_holder').on(table.holder),
    index('tokens_case').on(table.caseId),
    index('tokens_expiry').on(table.expiresAt),
  ],
);

export const vaults = sqliteTable(
  'vaults',
  {
    id: text().primaryKey(),
    revision: integer().notNull(),
    expiresAt: integer(TIME).notNull(),
    sealed: bytes().notNull(),
  },
  (table) => [index('vaults_expiry').on(table.expiresAt)],
);

export const slots = sqliteTable(
  'slots',
  {
    id: text().primaryKey(),
    vaultId: text()
      .notNull()
      .references(() => vaults.id, CASCADE),
    content: bytes().notNull(),
  },
  (table) => [index('slots_vault').on(table.vaultId)],
);

/** A receiver's inbox. The offer's link finds it by `id`, and the inbox code by `tokenHash`. */
export const inboxes = sqliteTable(
  'inboxes',
  {
    id: text().primaryKey(),
    tokenHash: text().notNull().unique(),
    sealedOffer: bytes().notNull(),
    sealedKey: bytes().notNull(),
    expiresAt: integer(TIME).notNull(),
  },
  (table) => [index('inboxes_expiry').on(table.expiresAt)],
);

/**
 * Only the receiver can read which case an arrival is from. The migration creates this table
 * without a rowid, because the order of insertion could link an arrival to its case.
 */
export const arrivals = sqliteTable(
  'arrivals',
  {
    inboxId: text()
      .notNull()
      .references(() => inboxes.id, CASCADE),
    id: text().notNull(),
    sealed: bytes().notNull(),
    expiresAt: integer(TIME).notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.inboxId, table.id] }),
    index('arrivals_expiry').on(table.expiresAt),
  ],
);

/**
 * One request to an identity wallet, kept for ten minutes. The key that decrypts the wallet's
 * answer is not in the database.
 */
export const presentations = sqliteTable(
  'presentations',
  {
    id: text().primaryKey(),
    device: text({ enum: ['same', 'other'] }).notNull(),
    request: text().notNull(),
    /** A JWE, or an OAuth error code. */
    answer: text(),
    codeHash: text(),
    expiresAt: integer(TIME).notNull(),
  },
  (table) => [index('presentations_expiry').on(table.expiresAt)],
);

/**
 * The operator's block list. An entry is found by its HMAC, and sealed so that it can be listed.
 */
export const blocks = sqliteTable('blocks', { id: text().primaryKey(), sealed: bytes().notNull() });

/** The outbox and all other work that must survive a restart. Payloads are sealed. */
export const jobs = sqliteTable(
  'jobs',
  {
    id: text().primaryKey(),
    kind: text().notNull(),
    caseId: text().references(() => cases.id, CASCADE),
    runAt: integer(TIME).notNull(),
    attempts: integer().notNull(),
    createdAt: integer(TIME).notNull(),
    sealed: bytes().notNull(),
  },
  (table) => [index('jobs_due').on(table.kind, table.runAt), index('jobs_case').on(table.caseId)],
);

/** Rate counters and unused codes, under HMACs whose key is not in the database. */
export const counters = sqliteTable(
  'counters',
  { key: text().primaryKey(), count: integer().notNull(), expiresAt: integer(TIME).notNull() },
  (table) => [index('counters_expiry').on(table.expiresAt)],
);

/**
 * One row: the last clock reading that the server trusted, and any leap since. See `ClockWatch`.
 */
export const clock = sqliteTable('clock', {
  id: integer().primaryKey(),
  trustedAt: integer(TIME).notNull(),
  /** The first and the latest reading of a clock that has leapt away from `trustedAt`. */
  leaptAt: integer(TIME),
  leapSeenAt: integer(TIME),
});

/** All tables, in an order in which each comes after the tables that it refers to. */
export const TABLES = {
  instance,
  tombstones,
  cases,
  events,
  parts,
  batches,
  stamps,
  deliveries,
  pieces,
  tokens,
  vaults,
  slots,
  inboxes,
  arrivals,
  presentations,
  blocks,
  jobs,
  counters,
  clock,
};

import type { Bytes } from '@/lib/core/bytes';
import type * as tables from './schema';

export type CaseRow = typeof tables.cases.$inferSelect;
export type EventRow = typeof tables.events.$inferSelect;
export type PartRow = typeof tables.parts.$inferSelect;
export type StampRow = typeof tables.stamps.$inferSelect;
export type BatchRow = typeof tables.batches.$inferSelect;
export type BlockRow = typeof tables.blocks.$inferSelect;
export type Unstamped = Pick<StampRow, 'caseId' | 'digest'>;
export type DeliveryRow = typeof tables.deliveries.$inferSelect;
export type PieceRow = typeof tables.pieces.$inferSelect;
export type TokenRow = typeof tables.tokens.$inferSelect;
export type TokenOwner = { holder: string } | { caseId: string };
export type VaultRow = typeof tables.vaults.$inferSelect;
export type SlotRow = typeof tables.slots.$inferSelect;
export type InboxRow = typeof tables.inboxes.$inferSelect;
export type ArrivalRow = typeof tables.arrivals.$inferSelect;
export type PresentationRow = typeof tables.presentations.$inferSelect;
export type JobRow = typeof tables.jobs.$inferSelect;
export type CounterRow = typeof tables.counters.$inferSelect;
export type ClockRow = Omit<typeof tables.clock.$inferSelect, 'id'>;

/**
 * Identifies a counter. If it does not exist or has expired by `now`, it starts from zero and lasts
 * until `expiresAt`.
 */
export interface Counter {
  readonly key: string;
  readonly now: Date;
  readonly expiresAt: Date;
}

/**
 * A write, as data. Callers describe a transaction and the store runs it, so that no caller depends
 * on whether the database's transactions are synchronous. A comment marks each change that can
 * conflict.
 */
export type Change =
  /** Conflicts if the database is bound to a key other than `fingerprint` or `replaces`. */
  | { do: 'bind-instance'; fingerprint: string; replaces?: string }
  /** Conflicts with a case or a tombstone of that id. */
  | { do: 'add-case'; row: typeof tables.cases.$inferInsert }
  | { do: 'keep-case'; id: string; expiresAt: Date }
  /** Conflicts unless the case's owner hash is `from`. */
  | { do: 'change-owner'; id: string; from: string; to: string }
  | { do: 'freeze-case'; id: string; at: Date | null }
  /** If `expiredBy` is given, conflicts unless the case has expired by then. */
  | { do: 'delete-case'; id: string; expiredBy?: Date }
  /** Conflicts with an event at that position. */
  | { do: 'add-event'; row: EventRow }
  | { do: 'put-part'; row: PartRow }
  | { do: 'put-stamp'; row: Unstamped & { token?: Bytes } }
  /** A leaf that has meanwhile got a proof from another batch keeps that proof. */
  | { do: 'add-batch'; row: BatchRow; leaves: (Unstamped & { path: Bytes })[] }
  | { do: 'upgrade-batch'; id: string; stamp: Bytes }
  | { do: 'add-delivery'; row: DeliveryRow }
  /**
   * Conflicts once the delivery is committed. An `expendable` piece is not flushed to disk, so a
   * power cut can lose it until any other change follows. Its sender then uploads it again.
   */
  | { do: 'put-piece'; row: PieceRow; expendable?: boolean }
  /** Conflicts if the delivery is committed, or no longer at that revision. */
  | { do: 'commit-delivery'; id: string; revision: number; seq: number; expiresAt: Date }
  | { do: 'keep-delivery'; id: string; expiresAt: Date }
  /**
   * Conflicts if the delivery is gone, if `committed` does not match its state, or if `expiredBy`
   * is given and it has not expired by then.
   */
  | { do: 'delete-delivery'; id: string; committed: boolean; expiredBy?: Date }
  | { do: 'add-token'; row: TokenRow }
  | { do: 'delete-token'; id: string }
  /** Conflicts with a vault of that id. */
  | { do: 'add-vault'; row: VaultRow }
  /** Conflicts unless the stored vault's revision is one less than the new row's. */
  | { do: 'replace-vault'; row: VaultRow }
  /** If `revision` is given, conflicts unless the vault is at that revision. */
  | { do: 'delete-vault'; id: string; revision?: number }
  /** Conflicts with a slot of that id. */
  | { do: 'add-slot'; row: SlotRow }
  /** Conflicts with an inbox of that id or token. */
  | { do: 'add-inbox'; row: InboxRow }
  | { do: 'keep-inbox'; id: string; expiresAt: Date }
  | { do: 'delete-inbox'; id: string }
  | { do: 'add-arrival'; row: ArrivalRow }
  | { do: 'add-presentation'; row: typeof tables.presentations.$inferInsert }
  /** Conflicts if the presentation already has an answer. */
  | { do: 'answer-presentation'; id: string; answer: string; codeHash: string }
  | { do: 'put-block'; row: BlockRow }
  /** Conflicts if the block list has no such entry. */
  | { do: 'delete-block'; id: string }
  | { do: 'add-job'; row: JobRow }
  | { do: 'defer-job'; id: string; runAt: Date }
  | { do: 'rewrite-job'; id: string; sealed: Bytes }
  /** Makes the jobs of one kind due at `now` that would otherwise wait until after `latest`. */
  | { do: 'advance-jobs'; kind: string; latest: Date; now: Date }
  /** Conflicts if the job is finished already. */
  | { do: 'finish-job'; id: string }
  /** Conflicts if the counter would then be above `most`. */
  | { do: 'count'; counter: Counter; by: number; most?: number }
  /**
   * Conflicts if the case's deliveries and uploads total more than `most` bytes. This includes
   * those that earlier changes in the same transaction added.
   */
  | { do: 'limit-case-bytes'; caseId: string; most: number }
  /** Conflicts if the committed deliveries of all cases then total more than `most` bytes. */
  | { do: 'limit-committed-bytes'; most: number }
  /** Conflicts if the owner then has more than `most` unexpired tokens. */
  | { do: 'limit-tokens'; owner: TokenOwner; now: Date; most: number }
  | { do: 'put-clock'; row: ClockRow }
  /** Deletes a counter. Conflicts unless it exists and has not expired. */
  | { do: 'take-counter'; key: string; now: Date }
  /**
   * Removes expired counters, tokens, vaults, inboxes, arrivals and presentations, and expired
   * batches that no stamp needs.
   */
  | { do: 'expire'; now: Date };

export interface Figures {
  readonly queues: { kind: string; jobs: number; oldestAt: Date }[];
  readonly unstamped: number;
  readonly storedBytes: number;
  readonly databaseBytes: number;
}

export interface Store {
  /**
   * Applies all the changes in one transaction, or none. Returns false if one conflicts, or if its
   * case or vault no longer exists.
   */
  apply(...changes: Change[]): Promise<boolean>;

  instanceFingerprint(): Promise<string | undefined>;
  case(id: string): Promise<CaseRow | undefined>;
  hasTombstone(id: string): Promise<boolean>;
  /** In order. */
  events(caseId: string): Promise<string[]>;
  part(caseId: string, name: string): Promise<Bytes | undefined>;
  parts(caseId: string): Promise<{ name: string; bytes: number }[]>;
  /** Each `proof` is a whole `.ots` file. */
  stamps(caseId: string): Promise<StampRow[]>;
  unstamped(limit: number): Promise<Unstamped[]>;
  batch(id: string): Promise<BatchRow | undefined>;
  deliveries(caseId: string): Promise<DeliveryRow[]>;
  /** In order. */
  pieces(deliveryId: string): Promise<PieceRow[]>;
  piece(deliveryId: string, position: number): Promise<PieceRow | undefined>;
  /**
   * The bytes of all committed deliveries, plus an estimate of what has arrived of uploads in
   * progress. Manifests are not counted.
   */
  storedBytes(): Promise<number>;
  /** The bytes of all committed deliveries, without uploads in progress or manifests. */
  committedBytes(): Promise<number>;
  token(id: string): Promise<TokenRow | undefined>;
  /** Oldest first. */
  tokens(owner: TokenOwner): Promise<TokenRow[]>;
  vault(id: string): Promise<VaultRow | undefined>;
  slot(id: string): Promise<SlotRow | undefined>;
  slotCount(vaultId: string): Promise<number>;
  inbox(by: { id: string } | { tokenHash: string }): Promise<InboxRow | undefined>;
  /** In the order of their ids. */
  arrivals(inboxId: string, afterId: string, limit: number): Promise<ArrivalRow[]>;
  presentation(id: string): Promise<PresentationRow | undefined>;
  hasBlock(id: string): Promise<boolean>;
  blocks(): Promise<BlockRow[]>;
  /** Returns up to `limit` expired cases, and up to `limit` expired deliveries. */
  expired(now: Date, limit: number): Promise<{ caseIds: string[]; deliveries: DeliveryRow[] }>;

  jobs(caseId: string): Promise<JobRow[]>;
  /** Takes the job that has been due longest, counts the attempt, and hides it until `leaseEnd`. */
  claimJob(kind: string, now: Date, leaseEnd: Date): Promise<JobRow | undefined>;
  /** Returns undefined if the counter does not exist or has expired. */
  counter(counter: Counter): Promise<CounterRow | undefined>;
  /** Adds `by` to a `Counter`, and returns its row with the new total. */
  count(key: string, by: number, now: Date, expiresAt: Date): Promise<CounterRow>;
  clock(): Promise<ClockRow | undefined>;

  figures(): Promise<Figures>;
  /** Removes the remains of deleted rows from the database's files: see `Database`. */
  scrub(): Promise<void>;
  close(): Promise<void>;
}

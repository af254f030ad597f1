import { resolve } from 'node:path';
import { fromUtf8 } from '@/lib/core/bytes';
import { readAddress } from '@/lib/core/text/address';
import { cleanLine, printFingerprint } from '@/lib/core/text/line';
import { toInstant } from '@/lib/core/time';
import * as blocks from '@/lib/server/access/block-list';
import type { Context } from '@/lib/server/context';
import { zoneLine } from '@/lib/server/doctor/diagnosis';
import { openKeys } from '@/lib/server/keys/instance-keys';
import { newKeys, rotated, writeKeyFile } from '@/lib/server/keys/key-file';
import { ensureContinues, readKeys } from '@/lib/server/keys/load-keys';
import { openBlobs, openDatabase, reasonOf } from '@/lib/server/open-storage';
import { Settings, SetupError } from '@/lib/server/settings/reader';
import { readStorage, type StorageConfig } from '@/lib/server/settings/storage';
import type { Database } from '@/lib/server/store/database';
import { storeOn } from '@/lib/server/store/queries';
import { trusting } from '@/lib/server/system/clock-watch';
import { writeDurably } from '@/lib/server/system/durable-file';
import { isOutage } from '@/lib/server/system/outage';
import { UsageError } from './failure';

// The operator's commands. Each reads the instance's settings from the environment, and can run
// while the instance is running.

export interface OperatorOptions {
  readonly json?: boolean;
  readonly keys?: boolean;
  readonly replace?: boolean;
  readonly compromised?: boolean;
}

interface Outcome {
  readonly result: unknown;
  readonly lines: readonly string[];
  /** The command ran, but the result is negative or incomplete, so it exits with status 1. */
  readonly isNo?: boolean;
}

type Command = (subjects: string[], options: OperatorOptions) => Promise<Outcome>;

const COMMANDS = {
  async backup([folder = ''], { keys = true }) {
    const { backUp } = await import('@/lib/server/backup/backup');
    const made = await backUp(storage(), resolve(folder), keys);
    const lines = [
      `Backed up ${made.cases} cases and ${made.blobs} blobs, as of ${made.time}, to ${resolve(folder)}.`,
      keys
        ? 'It holds the instance’s keys. Guard it as you guard them.'
        : 'It cannot be restored without the key file.',
      ...made.damaged.map(
        (key) => `The instance has lost or damaged the blob ${key}, which the backup lacks too.`,
      ),
    ];
    return { result: made, lines, isNo: made.damaged.length > 0 };
  },

  async restore([folder = ''], { replace = false }) {
    const { restore } = await import('@/lib/server/backup/restore');
    const result = await restore(storage(), resolve(folder), replace);
    return { result, lines: [`Restored the instance as it was at ${result.time}.`] };
  },

  newKeys() {
    const file = fromUtf8(writeKeyFile(newKeys(false)));
    return Promise.resolve({
      result: JSON.parse(file) as unknown,
      lines: [JSON.stringify(JSON.parse(file))],
    });
  },

  async rotateKeys(_, { compromised = false }) {
    const config = (await import('@/lib/server/settings/config')).readConfig(process.env);
    const { file, keys: old } = await readKeys(config);
    const next = await rotated(file, new Date(), compromised);
    const { signer, dkim } = await openKeys(next, old.dkim.domainName);
    const json = writeKeyFile(next);
    if (!config.keysJson) await writeDurably(config.keysFile, [json]);
    const keys = config.keysJson && JSON.stringify(JSON.parse(fromUtf8(json)));
    const lines = [
      `The new signing key is ${printFingerprint(signer.fingerprint)}.`,
      `1. Publish this DNS record, and keep the old one for a week:\n${zoneLine({ name: dkim.dns.name, type: 'TXT', value: dkim.dns.record })}`,
      keys
        ? `2. Set HANDBACK_KEYS to this on every instance:\n${keys}`
        : `2. Back up ${config.keysFile}, and copy it to any other instance.`,
      '3. Restart all instances together.',
    ];
    return { result: { fingerprint: signer.fingerprint, dkim: dkim.dns, keys }, lines };
  },

  block: (typed) =>
    withInstance(async (context) => {
      const entries = typed.map(entryOf);
      for (const entry of entries) await blocks.block(context, entry);
      return { result: { blocked: entries }, lines: entries.map((entry) => `Blocked ${entry}.`) };
    }),

  unblock: (typed) =>
    withInstance(async (context) => {
      const absent = [];
      for (const entry of typed.map(entryOf))
        if (!(await blocks.unblock(context, entry))) absent.push(entry);
      const lines = absent.map((entry) => `${entry} was not on the list.`);
      return { result: { absent }, lines, isNo: absent.length > 0 };
    }),

  blockList: () =>
    withInstance(async (context) => {
      const entries = await blocks.blockList(context);
      return { result: entries, lines: entries };
    }),

  takedown: ([reference = '']) =>
    withInstance(async (context) => {
      const id = reference.trim().toLowerCase();
      const deleted = Boolean(await context.store.case(id));
      if (deleted) await (await import('@/lib/server/cases/retention')).deleteCase(context, id);
      const line = deleted ? `Deleted the case ${id}.` : 'No case has that reference.';
      return { result: { deleted }, lines: [line], isNo: !deleted };
    }),

  confirmClock: () =>
    withInstance(async ({ store, now }) => {
      const row = trusting(now());
      await store.apply({ do: 'put-clock', row });
      const time = toInstant(row.trustedAt);
      const line = `The time ${time} is taken to be right. What has expired by then will be deleted.`;
      return { result: { time }, lines: [line] };
    }),

  scrub: () =>
    withInstance(async (_, database) => {
      const left = await database.rewrite();
      return {
        result: { left },
        lines: ['The database’s files are written anew.', ...left],
        isNo: left.length > 0,
      };
    }),
} satisfies Record<string, Command>;

export type OperatorCommand = keyof typeof COMMANDS;

export async function operate(
  name: OperatorCommand,
  subjects: string[],
  options: OperatorOptions,
): Promise<void> {
  const commands: Record<OperatorCommand, Command> = COMMANDS;
  const { result, lines, isNo } = await commands[name](subjects, options).catch(
    (error: unknown) => {
      const isExpected =
        error instanceof SetupError || isOutage(error) || (error as NodeJS.ErrnoException).syscall;
      throw isExpected ? new UsageError(reasonOf(error)) : error;
    },
  );
  for (const line of options.json ? [JSON.stringify(result)] : lines) console.log(line);
  process.exitCode = isNo ? 1 : 0;
}

function storage(): StorageConfig {
  const settings = new Settings(process.env);
  const config = readStorage(settings);
  if (settings.problems.length > 0) throw new SetupError(settings.problems.join('\n'));
  return config;
}

async function withInstance(
  work: (
    context: Pick<Context, 'keys' | 'store' | 'blobs' | 'now'>,
    database: Database,
  ) => Promise<Outcome>,
): Promise<Outcome> {
  const config = storage();
  const { keys } = await readKeys(config);
  const database = await openDatabase(config, { patient: true });
  try {
    const store = storeOn(database);
    const known = await store.instanceFingerprint();
    if (!known) throw new SetupError('No instance has run on this database. Check DATABASE_URL.');
    ensureContinues(config, keys, known);
    return await work({ keys, store, blobs: openBlobs(config), now: () => new Date() }, database);
  } finally {
    await database.close();
  }
}

/**
 * Parses a block list entry: an email address, or a domain written as `example.org`, `@example.org`
 * or `*.example.org`.
 */
function entryOf(typed: string): string {
  const text = typed.trim().replace(/^\*?[@.]/, '');
  const entry = text.includes('@') ? readAddress(text) : readAddress(`any@${text}`)?.slice(4);
  if (!entry)
    throw new UsageError(`“${cleanLine(typed)}” is neither an email address nor a domain.`);
  return entry;
}

import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { count, digest, instant } from '@/lib/core/schema';

/**
 * A backup is a folder with the same layout as a data folder. The manifest is written last, so a
 * folder without one is an unfinished backup.
 */
export const MANIFEST_FILE = 'backup.json';
export const DATABASE_FILE = 'handback.sqlite';
export const KEYS_FILE = 'keys.json';

export const backupManifest = z.object({
  v: z.literal(1),
  time: instant,
  /** The fingerprint of the instance's key. */
  fingerprint: digest,
  /** The SHA-256 of the database file. Blobs need no entry, as each has its hash in its name. */
  database: digest,
  cases: count,
  blobs: count,
  /**
   * The keys of blobs that were already missing or damaged on the instance, and were not copied.
   */
  damaged: z.array(z.string()),
});

export type BackupManifest = z.infer<typeof backupManifest>;

export async function fileDigest(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

/** Copies what a data folder holds besides the database, the blobs and the keys. */
export async function copyImports(from: string, to: string): Promise<void> {
  for (const name of ['directory', 'trusted-lists.json', 'practice-clock.json'])
    if (existsSync(join(from, name)))
      await cp(join(from, name), join(to, name), { recursive: true });
}

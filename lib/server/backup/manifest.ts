import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { count, digest, instant } from '@/lib/core/schema';

/** A backup is a folder, laid out as a data folder is. This file is written last. */
export const MANIFEST_FILE = 'backup.json';
export const DATABASE_FILE = 'handback.sqlite';
export const KEYS_FILE = 'keys.json';

export const backupManifest = z.object({
  v: z.literal(1),
  time: instant,
  /** Of the instance's key. */
  fingerprint: digest,
  /** The database's SHA-256. Each blob has its own in its name. */
  database: digest,
  cases: count,
  blobs: count,
  /** Those that the instance itself had lost, or held damaged. */
  damaged: z.array(z.string()),
});

export type BackupManifest = z.infer<typeof backupManifest>;

export async function fileDigest(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

/** What a data folder holds besides the database, the blobs and the keys. */
export async function copyImports(from: string, to: string): Promise<void> {
  for (const name of ['directory', 'trusted-lists.json', 'practice-clock.json'])
    if (existsSync(join(from, name)))
      await cp(join(from, name), join(to, name), { recursive: true });
}

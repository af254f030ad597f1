import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { TABLES } from '@/lib/server/store/schema';

/**
 * Deletes all of a running instance's data except its keys. Returns false, and deletes nothing, if
 * it still has mail to send after two seconds.
 */
export async function emptyInstance(dataDir) {
  const database = new Sqlite(join(dataDir, 'handback.sqlite'));
  try {
    const mails = database.prepare(`select count(*) from jobs where kind = 'mail'`).pluck();
    for (let tries = 0; mails.get() > 0; tries++) {
      if (tries === 20) return false;
      await setTimeout(100);
    }
    database.pragma('secure_delete = on');
    for (const table of Object.keys(TABLES).reverse())
      if (table !== 'instance') database.exec(`delete from ${table}`);
    database.pragma('wal_checkpoint(truncate)');
  } finally {
    database.close();
  }
  for (const name of readdirSync(dataDir))
    if (!/^(handback\.sqlite|keys\.json)/.test(name))
      rmSync(join(dataDir, name), { recursive: true });
  return true;
}

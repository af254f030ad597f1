import Database from 'better-sqlite3';
import { type Cell, rowOf } from './sql';
import type { ClockRow } from './store';

/**
 * Checks an SQLite file's integrity, and reads its key fingerprint and clock row. It neither writes
 * nor migrates, so the database may be in use, or from an older release.
 */
export function inspectSqlite(file: string): {
  fault?: string;
  fingerprint?: string;
  clock?: ClockRow;
} {
  const sqlite = new Database(file, { readonly: true });
  try {
    const verdict = String(sqlite.pragma('quick_check', { simple: true }));
    if (verdict !== 'ok') return { fault: verdict };
    const hasClock = sqlite.prepare(`select 1 from sqlite_master where name = 'clock'`).get();
    const clock = hasClock
      ? sqlite.prepare<[], Record<string, Cell>>('select * from clock').get()
      : undefined;
    return {
      clock: clock && (rowOf(clock) as ClockRow),
      fingerprint: sqlite.prepare<[], string>('select fingerprint from instance').pluck().get(),
    };
  } finally {
    sqlite.close();
  }
}

import Database from 'better-sqlite3';

/** Reads a database as it is, which may be in use, and of an older release. */
export function inspectSqlite(file: string): { fault?: string; fingerprint?: string } {
  const sqlite = new Database(file, { readonly: true });
  try {
    const verdict = String(sqlite.pragma('quick_check', { simple: true }));
    if (verdict !== 'ok') return { fault: verdict };
    return {
      fingerprint: sqlite.prepare<[], string>('select fingerprint from instance').pluck().get(),
    };
  } finally {
    sqlite.close();
  }
}

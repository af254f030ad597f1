import { readFile, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { encodeJson } from '@/lib/core/schema';
import { Settings } from '@/lib/server/settings/reader';
import { writeDurably } from '@/lib/server/system/durable-file';

/**
 * Stores what the commands remember about a case between runs, in one file for each name. Only the
 * current user can read the files. Writing undefined deletes one.
 */
export function state(caseId: string): {
  read(name: string): Promise<unknown>;
  write(name: string, value: unknown): Promise<void>;
} {
  const settings = new Settings(process.env);
  const root =
    settings.text('HANDBACK_STATE_DIR') ??
    join(settings.text('XDG_STATE_HOME') ?? join(homedir(), '.local', 'state'), 'handback');
  const pathOf = (name: string): string => join(root, `${caseId}.${name}.json`);
  return {
    read: (name) =>
      readFile(pathOf(name), 'utf8')
        .then((text): unknown => JSON.parse(text))
        .catch(() => undefined),
    write: (name, value) =>
      value === undefined
        ? rm(pathOf(name), { force: true })
        : writeDurably(pathOf(name), [encodeJson(value)]),
  };
}

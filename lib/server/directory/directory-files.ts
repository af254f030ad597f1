import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type Company, type Directory, directorySchema } from '@/lib/core/directory/company';
import { decodeJson, encodeJson } from '@/lib/core/schema';
import { toInstant } from '@/lib/core/time';
import { writeDurably } from '../system/durable-file';

type Origin = Company['origin'];

const ORIGINS: Origin[] = ['datenanfragen', 'operator'];

function absent(error: unknown): undefined {
  if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
}

/**
 * The company directory on disk. The public records and the operator's records are in separate
 * files, so that refreshing the public ones cannot overwrite what the operator adds meanwhile.
 */
export class DirectoryFiles {
  constructor(private readonly dataDir: string) {}

  path(origin: Origin): string {
    return join(this.dataDir, 'directory', `${origin}.json`);
  }

  async readPart(origin: Origin): Promise<Directory> {
    const bytes = await readFile(this.path(origin)).catch(absent);
    return bytes
      ? decodeJson(directorySchema, bytes, 'directory-damaged')
      : { v: 1, companies: [] };
  }

  /** Replaces one origin's records atomically: the old file stays until the new one is complete. */
  writePart(origin: Origin, companies: Company[], now: Date): Promise<void> {
    const directory: Directory = { v: 1, imported: toInstant(now), companies };
    return writeDurably(this.path(origin), [encodeJson(directory)]);
  }

  /** Reads all records. An operator's record replaces the public record with the same slug. */
  async read(): Promise<Directory> {
    const [shared, own] = [await this.readPart('datenanfragen'), await this.readPart('operator')];
    return { ...shared, companies: merged(shared.companies, own.companies) };
  }

  /**
   * A version string that changes with every import, by any process. It is empty before the first
   * import.
   */
  async edition(): Promise<string> {
    const found = await Promise.all(ORIGINS.map((origin) => stat(this.path(origin)).catch(absent)));
    return found.flatMap((file) => (file ? `${file.ino}-${file.mtimeMs}` : [])).join('-');
  }
}

export const merged = (older: readonly Company[], newer: readonly Company[]): Company[] => [
  ...new Map([...older, ...newer].map((company) => [company.slug, company])).values(),
];

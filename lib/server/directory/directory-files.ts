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

/** Each origin has a file of its own, so that a refresh cannot undo what the operator adds meanwhile. */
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

  /** The old file stays until the new one is whole. */
  writePart(origin: Origin, companies: Company[], now: Date): Promise<void> {
    const directory: Directory = { v: 1, imported: toInstant(now), companies };
    return writeDurably(this.path(origin), [encodeJson(directory)]);
  }

  /** An operator's record takes the place of the public one with its slug. */
  async read(): Promise<Directory> {
    const [shared, own] = [await this.readPart('datenanfragen'), await this.readPart('operator')];
    return { ...shared, companies: merged(shared.companies, own.companies) };
  }

  /** Changes with every import, by any process. It is empty while there has been none. */
  async edition(): Promise<string> {
    const found = await Promise.all(ORIGINS.map((origin) => stat(this.path(origin)).catch(absent)));
    return found.flatMap((file) => (file ? `${file.ino}-${file.mtimeMs}` : [])).join('-');
  }
}

export const merged = (older: readonly Company[], newer: readonly Company[]): Company[] => [
  ...new Map([...older, ...newer].map((company) => [company.slug, company])).values(),
];

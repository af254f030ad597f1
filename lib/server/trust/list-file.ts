import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { decodeJson, encodeJson } from '@/lib/core/schema';
import { type TrustedLists, trustedLists } from '@/lib/core/signature/trusted-lists';
import { writeDurably } from '../system/durable-file';

export const listsPath = (dataDir: string): string => join(dataDir, 'trusted-lists.json');

/**
 * Reads the imported lists, which are empty before the first import. They are not cached, so that
 * an import needs no restart.
 */
export async function readLists(dataDir: string): Promise<TrustedLists> {
  try {
    return decodeJson(trustedLists, await readFile(listsPath(dataDir)), 'lists-damaged');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    return { v: 1, countries: [] };
  }
}

export const writeLists = (dataDir: string, lists: TrustedLists): Promise<void> =>
  writeDurably(listsPath(dataDir), [encodeJson(trustedLists.encode(lists))]);

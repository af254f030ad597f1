import { DIRECTORY_PATH, directorySchema } from '@/lib/core/directory/company';
import { DirectoryIndex } from '@/lib/core/directory/search';
import { ensure, failingAs } from '@/lib/core/errors';
import { decodeJson } from '@/lib/core/schema';

let loaded: DirectoryIndex | undefined;

/**
 * Downloads and indexes the whole company directory, once for each page load. Searches then run
 * locally, so what the user types never leaves the browser.
 */
export async function loadDirectory(): Promise<DirectoryIndex> {
  if (loaded) return loaded;
  const json = await failingAs('network', async () => {
    const response = await fetch(DIRECTORY_PATH);
    ensure(response.ok, 'network');
    return new Uint8Array(await response.arrayBuffer());
  });
  return (loaded = await DirectoryIndex.over(
    decodeJson(directorySchema, json, 'server-unexpected').companies,
  ));
}

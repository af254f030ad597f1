import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Bytes } from '@/lib/core/bytes';
import { errorText } from '@/lib/core/error-text';
import { type ErrorCode, isHandbackError } from '@/lib/core/errors';
import type { CountryList } from '@/lib/core/signature/trusted-lists';
import { Settings } from '@/lib/server/settings/reader';
import { readDataDir } from '@/lib/server/settings/storage';
import { fetchList, ListImport, OFFICIAL_ADDRESS } from '@/lib/server/trust/import-lists';
import { countryOf, UNION } from '@/lib/server/trust/list-content';
import { listsPath, readLists, writeLists } from '@/lib/server/trust/list-file';
import { type Element, MAX_LIST_BYTES, readXml } from '@/lib/server/trust/signed-xml';
import { UsageError } from './failure';
import { readFile } from './read-file';

export interface TrustOptions {
  readonly signer?: string[];
  readonly json?: boolean;
}

interface Refusal {
  readonly source: string;
  readonly code: ErrorCode;
  readonly message: string;
}

const isAddress = (source: string): boolean => /^https?:\/\//.test(source);

const load = (source: string): Promise<Bytes> =>
  isAddress(source) ? fetchList(fetch, source) : readFile(source, MAX_LIST_BYTES);

const filesOf = (source: string): string[] =>
  !isAddress(source) && statSync(source, { throwIfNoEntry: false })?.isDirectory()
    ? readdirSync(source)
        .filter((name) => /^[^.].*\.(xml|xtsl)(\.gz)?$/i.test(name))
        .sort()
        .map((name) => join(source, name))
    : [source];

export async function importLists(given: string[], options: TrustOptions): Promise<void> {
  const dataDir = readDataDir(new Settings(process.env));
  const signers = (options.signer ?? []).map(readSigner);
  const { union, national } = await sort(
    given.length > 0 ? given.flatMap(filesOf) : [OFFICIAL_ADDRESS],
  );
  const kept = await readLists(dataDir);

  const refused: Refusal[] = [];
  const attempt = <T>(source: string, work: () => Promise<T>): Promise<T | undefined> =>
    work().catch((error: unknown) => {
      if (!isHandbackError(error)) throw error;
      refused.push({ source, code: error.code, message: errorText(error) });
      return undefined;
    });

  const imported: CountryList[] = [];
  const run = await attempt(union.source, () => ListImport.begin(union.list, kept, signers));
  if (run) {
    // Fetch the states' lists only if the sole source is the URL of the EU's list. An import from
    // files makes no network request.
    const follow = isAddress(union.source) && national.length === 0;
    for (const source of follow ? run.pointers.map(({ url }) => url).filter(isAddress) : national) {
      const list = await attempt(source, async () => run.add(await readXml(await load(source))));
      if (list) imported.push(list);
    }
    await writeLists(dataDir, run.result());
  }

  print(imported, refused, run && listsPath(dataDir), options);
  process.exitCode = refused.length > 0 ? 1 : 0;
}

/**
 * Separates the EU's list from the states' lists. It parses every source before anything is
 * imported, but keeps only the EU's list in memory.
 */
async function sort(
  sources: readonly string[],
): Promise<{ union: { source: string; list: Element }; national: string[] }> {
  const unions = [];
  const national = [];
  for (const source of sources) {
    try {
      const list = await readXml(await load(source));
      if (countryOf(list) === UNION) unions.push({ source, list });
      else national.push(source);
    } catch (error) {
      throw isHandbackError(error) ? new UsageError(`${source}: ${errorText(error)}`) : error;
    }
  }
  const [union, second] = unions;
  if (!union || second)
    throw new UsageError(
      'Give the EU’s list of lists (eu-lotl.xml) once: it names who may sign each state’s list.',
    );
  return { union, national };
}

function readSigner(typed: string): string {
  const digest = typed.replace(/[\s:]/g, '').toLowerCase();
  if (/^[0-9a-f]{64}$/.test(digest)) return digest;
  throw new UsageError('--signer takes the SHA-256 of a certificate, as 64 hexadecimal digits.');
}

function print(
  lists: readonly CountryList[],
  refused: readonly Refusal[],
  file: string | undefined,
  { json }: TrustOptions,
): void {
  const imported = lists.map(({ anchors, ...edition }) => ({
    ...edition,
    issuers: anchors.filter(({ service }) => service === 'certificates').length,
    timestampAuthorities: anchors.filter(({ service }) => service === 'timestamps').length,
    outdated: new Date(edition.nextUpdate) < new Date(),
  }));
  for (const { source, message } of refused) console.error(`Not imported: ${source}: ${message}`);
  if (json) {
    console.log(JSON.stringify({ imported, refused, file }));
    return;
  }
  for (const { country, sequence, issued, issuers, timestampAuthorities, outdated } of imported) {
    const counts = `${issuers} issuers, ${timestampAuthorities} timestamp authorities`;
    const note = outdated ? '. It is past its next update' : '';
    console.log(`${country}  edition ${sequence} of ${issued.slice(0, 10)}: ${counts}${note}`);
  }
  console.log(file ? `Saved in ${file}.` : 'Nothing was changed.');
}

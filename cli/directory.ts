import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Bytes } from '@/lib/core/bytes';
import { DirectoryIndex } from '@/lib/core/directory/search';
import { MAX_DIRECTORY_BYTES, PUBLIC_SOURCE } from '@/lib/core/directory/source';
import { ensure } from '@/lib/core/errors';
import { decodeTypedText } from '@/lib/core/text/decode';
import { cleanLine } from '@/lib/core/text/line';
import { DirectoryFiles, merged } from '@/lib/server/directory/directory-files';
import { fetchDirectory, readPublicRecords } from '@/lib/server/directory/public-records';
import { Settings } from '@/lib/server/settings/reader';
import { readDataDir } from '@/lib/server/settings/storage';
import { UsageError } from './failure';
import { ensureFolder, readFile } from './read-file';

export interface DirectoryOptions {
  readonly encoding?: string;
  readonly replace?: boolean;
  readonly limit?: string;
  readonly json?: boolean;
}

const settings = new Settings(process.env);
const files = new DirectoryFiles(readDataDir(settings));

const isAddress = (source: string): boolean => /^https?:\/\//i.test(source);

function defaultSource(): string {
  const configured = settings.text('HANDBACK_DIRECTORY_URL');
  return configured && isAddress(configured) ? configured : PUBLIC_SOURCE.archive;
}

export async function importDirectory(
  given: string | undefined,
  options: DirectoryOptions,
): Promise<void> {
  const source = given ?? defaultSource();
  const { isArchive, isRecordPath, recordFiles } =
    await import('@/lib/server/directory/read-tarball');
  await ensureFolder(readDataDir(settings));

  if (!isAddress(source) && statSync(source, { throwIfNoEntry: false })?.isDirectory()) {
    const folder = existsSync(join(source, 'companies')) ? join(source, 'companies') : source;
    const found = new Map<string, Bytes>();
    for (const entry of readdirSync(folder, { withFileTypes: true }))
      if (entry.isFile() && isRecordPath(`companies/${entry.name}`))
        found.set(entry.name, await readFile(join(folder, entry.name), MAX_DIRECTORY_BYTES));
    return importPublic(found, options);
  }
  const bytes = await (isAddress(source)
    ? fetchDirectory(fetch, source)
    : readFile(source, MAX_DIRECTORY_BYTES));
  return isArchive(bytes) || !given
    ? importPublic(await recordFiles(bytes), options)
    : importOwn(bytes, options);
}

async function importPublic(found: Map<string, Bytes>, { json }: DirectoryOptions): Promise<void> {
  const { companies, skipped } = readPublicRecords(found);
  await files.writePart('datenanfragen', companies, new Date());
  for (const { file, reason } of skipped) console.error(cleanLine(`Skipped ${file}: ${reason}`));
  console.log(
    json
      ? JSON.stringify({ origin: 'datenanfragen', imported: companies.length, skipped })
      : `Imported ${companies.length} records of Datenanfragen.de e. V. (CC0).`,
  );
}

async function importOwn(
  bytes: Bytes,
  { encoding, replace, json }: DirectoryOptions,
): Promise<void> {
  const { readOwnRecords } = await import('@/lib/server/directory/own-records');
  const { companies, ignoredColumns } = readOwnRecords(decodeTypedText(bytes, encoding));
  const all = merged(replace ? [] : (await files.readPart('operator')).companies, companies);
  await files.writePart('operator', all, new Date());
  if (ignoredColumns.length > 0)
    console.error(`Columns that were not used: ${ignoredColumns.join(', ')}`);
  console.log(
    json
      ? JSON.stringify({
          origin: 'operator',
          imported: companies.length,
          total: all.length,
          ignoredColumns,
        })
      : `Imported ${companies.length} of your own records. You now have ${all.length}.`,
  );
}

export async function removeRecords(slugs: string[], { json }: DirectoryOptions): Promise<void> {
  const { companies } = await files.readPart('operator');
  const unknown = slugs.find((slug) => !companies.some((company) => company.slug === slug));
  if (unknown !== undefined)
    throw new UsageError(`None of your own records has the slug ${unknown}.`);
  const left = companies.filter(({ slug }) => !slugs.includes(slug));
  await files.writePart('operator', left, new Date());
  console.log(
    json
      ? JSON.stringify({ total: left.length })
      : `You now have ${left.length} of your own records.`,
  );
}

export async function searchDirectory(
  words: string[],
  { limit = '', json }: DirectoryOptions,
): Promise<void> {
  if (!/^[1-9]\d*$/.test(limit)) throw new UsageError('--limit takes a whole number from 1 up.');
  ensure(await files.edition(), 'directory-absent');
  const search = await DirectoryIndex.over((await files.read()).companies);
  const matches = search.find(words.join(' '), Number(limit));
  process.exitCode = matches.length > 0 ? 0 : 1;
  if (json) {
    console.log(JSON.stringify(matches.map(({ company, brand }) => ({ ...company, brand }))));
    return;
  }
  for (const { company, brand } of matches) {
    console.log(`${company.name}${brand ? `, which runs ${brand}` : ''} (${company.slug})`);
    console.log(`  ${company.email ?? company.webform ?? company.postalAddress.join(', ')}`);
  }
  if (matches.length === 0) console.error('No company was found.');
}

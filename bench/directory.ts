import { readFileSync } from 'node:fs';
import type { Browser } from 'puppeteer-core';
import type { Company } from '@/lib/core/directory/company';
import { readPublicRecords } from '@/lib/server/directory/public-records';
import { recordFiles } from '@/lib/server/directory/read-tarball';
import { median } from './measure';
import { withPage } from './with-page';

const keystrokes = (text: string): string[] =>
  Array.from({ length: Math.min(text.length, 30) }, (_, i) => text.slice(0, i + 1));

const mistyped = (name: string): string =>
  name.slice(0, 2) + name.charAt(3) + name.charAt(2) + name.slice(4);

const queriesFor = ({ name, brands, web }: Company): string[] =>
  [name, mistyped(name), brands[0] ?? '', web ?? ''].flatMap(keystrokes);

export async function directory(
  browser: Browser,
  archive: string,
): Promise<Record<string, number>> {
  const { companies } = readPublicRecords(await recordFiles(new Uint8Array(readFileSync(archive))));
  const queries = companies.filter((_, i) => i % 50 === 0).flatMap(queriesFor);
  const { index, frame, searches } = await withPage(browser, 'directory', (page) =>
    page.evaluate((all, typed) => timeSearches(all, typed), companies, queries),
  );
  const sorted = searches.toSorted((a, b) => a - b);
  const p99 = sorted[Math.floor(sorted.length * 0.99)] ?? NaN;
  return {
    searchP99VsFrame: p99 / frame,
    searchWorstVsFrame: Math.max(...searches) / frame,
    searchMedianMs: median(searches),
    searchP99Ms: p99,
    searchIndexMs: index,
    searches: searches.length,
    directoryRecords: companies.length,
  };
}

import { type Bytes, readUpTo } from '@/lib/core/bytes';
import type { Company } from '@/lib/core/directory/company';
import { MAX_DIRECTORY_BYTES } from '@/lib/core/directory/source';
import { errorText } from '@/lib/core/error-text';
import { ensure, failingAs, HandbackError, isHandbackError } from '@/lib/core/errors';
import { decodeTextFile } from '@/lib/core/text/decode';
import { MINUTE } from '@/lib/core/time';
import type { Fetch } from '@/lib/core/timestamp/fetch-small';
import { readRecord } from './record';

export interface PublicRecords {
  readonly companies: Company[];
  readonly skipped: { readonly file: string; readonly reason: string }[];
}

/**
 * The largest share of faulty records that an import skips. One faulty record should not block the
 * rest, but many mean that the format has changed.
 */
const MOST_SKIPPED = 0.1;

export function readPublicRecords(files: ReadonlyMap<string, Bytes>): PublicRecords {
  ensure(files.size > 0, 'directory-empty');
  const companies = new Map<string, Company>();
  const skipped: PublicRecords['skipped'] = [];
  for (const [file, content] of files) {
    try {
      const company = readRecord(JSON.parse(decodeTextFile(content)), 'datenanfragen');
      ensure(!companies.has(company.slug), 'record-twice', { slug: company.slug });
      companies.set(company.slug, company);
    } catch (error) {
      const fault = isHandbackError(error)
        ? error
        : new HandbackError('record-invalid', { reason: 'not well-formed JSON' });
      skipped.push({ file, reason: errorText(fault) });
    }
  }
  ensure(skipped.length <= files.size * MOST_SKIPPED, 'directory-faulty', {
    count: skipped.length,
    total: files.size,
    ...skipped[0],
  });
  return { companies: [...companies.values()], skipped };
}

export const directoryTooLarge = (): Error =>
  new HandbackError('directory-too-large', { megabytes: MAX_DIRECTORY_BYTES / 1e6 });

export const fetchDirectory = (fetch: Fetch, url: string, signal?: AbortSignal): Promise<Bytes> =>
  failingAs(
    'directory-unreachable',
    async () => {
      const timeout = AbortSignal.timeout(2 * MINUTE);
      const response = await fetch(url, {
        signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
      });
      ensure(response.ok, 'directory-unreachable', { reason: `HTTP ${response.status}` });
      return readUpTo(response.body, MAX_DIRECTORY_BYTES, directoryTooLarge);
    },
    { reason: 'no answer' },
  );

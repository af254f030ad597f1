import { existsSync } from 'node:fs';
import { errorText } from '@/lib/core/error-text';
import { isHandbackError } from '@/lib/core/errors';
import { EVIDENCE_LIMITS } from '@/lib/core/evidence/archive';
import { readHeader } from '@/lib/core/timestamp/bitcoin';
import { fetchHeader } from '@/lib/core/timestamp/header-source';
import { groupsOf, headlineOf, type Report, type Verdict } from '@/lib/core/verify/report';
import { joinTrust, type Trust } from '@/lib/core/verify/trust';
import { verifyFile } from '@/lib/core/verify/verify';
import { readHeaderSource } from '@/lib/server/settings/config';
import { Settings } from '@/lib/server/settings/reader';
import { readDataDir } from '@/lib/server/settings/storage';
import { readLists } from '@/lib/server/trust/list-file';
import { UsageError } from './failure';
import { readFile, readTrustFile } from './read-file';

export interface VerifyOptions {
  readonly trust?: string[];
  readonly header?: string[];
  readonly fetchHeaders?: boolean;
  readonly file?: string;
  readonly json?: boolean;
}

const EXIT_CODES: Record<Verdict, number> = {
  valid: 0,
  unconfirmed: 0,
  invalid: 1,
  unsupported: 2,
};

export async function verify(path: string, options: VerifyOptions): Promise<void> {
  const file = await readFile(path, EVIDENCE_LIMITS.fileBytes);
  // As with the `ots` command, `NAME.ots` or `NAME.tsr` is by default a stamp of the file `NAME`.
  const beside = /^(.+)\.(ots|tsr)$/.exec(path)?.[1];
  const documentPath = options.file ?? (beside && existsSync(beside) ? beside : undefined);
  const document = documentPath === undefined ? undefined : await readFile(documentPath, 1e9);
  const trusted = await Promise.all((options.trust ?? []).map(readTrustFile));
  const { countries: lists } = await readLists(readDataDir(new Settings(process.env)));
  const trust = joinTrust(...trusted, { lists, headers: options.header?.map(readHeaderOption) });

  let report = await verifyFile(file, trust, document);
  if (options.fetchHeaders)
    report = await verifyFile(
      file,
      joinTrust(trust, { headers: await fetchHeaders(report.blocksWanted) }),
      document,
    );

  console.log(options.json ? JSON.stringify(asJson(report)) : asText(report));
  process.exitCode = EXIT_CODES[report.verdict];
}

function readHeaderOption(option: string): Trust['headers'][number] {
  const [, height, hex] = /^\s*(\d{1,8})\s*=(.*)$/s.exec(option) ?? [];
  if (height === undefined || hex === undefined)
    throw new UsageError('--header takes HEIGHT=HEX, such as 358391=0200…');
  return { height: Number(height), header: readHeader(hex) };
}

/**
 * Fetches up to 100 Bitcoin block headers, and stops at the first failure. A missing header leaves
 * its stamp unconfirmed.
 */
async function fetchHeaders(heights: readonly number[]): Promise<Trust['headers']> {
  const settings = new Settings(process.env);
  const source = readHeaderSource(settings);
  if (!source || settings.problems.length > 0) {
    throw new UsageError(
      settings.problems[0] ??
        '--fetch-headers needs HANDBACK_BITCOIN_RPC_URL or HANDBACK_ESPLORA_URL.',
    );
  }
  const headers = [];
  try {
    for (const height of heights.slice(0, 100))
      headers.push({ height, header: await fetchHeader(source, height, fetch) });
  } catch (error) {
    if (!isHandbackError(error)) throw error;
    console.error(errorText(error));
  }
  return headers;
}

function asJson({ verdict, subject, pages, checks, blocksWanted, summary }: Report): object {
  const { statement, history } = summary ?? {};
  return {
    verdict,
    subject,
    pages,
    checks,
    blocksWanted,
    request: statement && {
      case: statement.case,
      person: statement.person,
      controller: statement.controller,
      answerer: statement.answerer,
    },
    asOf: history?.asOf,
    stage: history?.state.stage,
    deadline: history?.state.deadline,
    events: history?.rows.map(({ entry: { event }, title, quote, datedBy }) => ({
      type: event.type,
      time: event.time,
      title,
      text: quote,
      datedBy,
    })),
  };
}

function asText(report: Report): string {
  const { verdict, checks, summary } = report;
  const { statement, history } = summary ?? {};
  const lines = [
    `${verdict.toUpperCase()}: ${headlineOf(report).sentences.join(' ')}`,
    ...(statement
      ? ['', `${statement.case}: ${statement.person.name} → ${statement.controller.name}`]
      : []),
    ...(history?.rows.flatMap(({ entry, title, quote }) => [
      `  ${entry.event.time}  ${title}`,
      ...(quote?.split('\n').map((line) => `      | ${line}`) ?? []),
    ]) ?? []),
    ...groupsOf(checks).flatMap(({ title, members }) => [
      '',
      title,
      ...members.map(({ id, detail }) => `  - ${id}: ${detail}`),
    ]),
  ];
  return lines.join('\n');
}

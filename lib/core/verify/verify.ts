import { type Bytes, latin1, toHex } from '../bytes';
import { ensure, HandbackError, isHandbackError } from '../errors';
import { ensureEvidenceSize, readArchive } from '../evidence/archive';
import { BUNDLE_FILE, INDEX_PATH, readBundle } from '../evidence/bundle';
import { readPdf } from '../pdf/read';
import { STATEMENT_FILE } from '../request/statement';
import { checkEvidence } from './check-evidence';
import { checkLetterAlone } from './check-request';
import { checkSignedPdf } from './check-signatures';
import { checkStampAlone } from './check-time';
import { Findings, type Report } from './report';
import type { Trust } from './trust';
import type { Texts } from '../text/texts';

export type FileKind = 'zip' | 'pdf' | 'ots' | 'tsr';

export function kindOf(file: Bytes): FileKind | undefined {
  const start = toHex(file.subarray(0, 5));
  if (start.startsWith('504b')) return 'zip';
  if (start === '004f70656e') return 'ots';
  if (/^3082.{4}30/.test(start)) return 'tsr';
  return latin1(file.subarray(0, 1024)).includes('%PDF-') ? 'pdf' : undefined;
}

/**
 * Checks a complaint, receipt, bundle, letter or other signed PDF, or a lone timestamp with its
 * `document`. A pure function: it reads no clock and no network, and trusts only what it is given.
 *
 * It throws, and gives no verdict, for a file that is none of these or is past a limit.
 */
export async function verifyFile(
  file: Bytes,
  trust: Trust,
  document?: Bytes,
  texts?: Texts,
): Promise<Report> {
  ensureEvidenceSize(file.length);
  const findings = new Findings(texts);
  const kind = kindOf(file);
  ensure(kind, 'not-evidence');
  if (kind === 'zip') return verifyBundle(findings, file, trust);
  if (kind !== 'pdf') return checkStampAlone(findings, { [kind]: file }, document, trust);

  const { attachment } = await readPdf(file);
  const bundle = attachment(BUNDLE_FILE);
  if (bundle) {
    findings.unconfirmed('pages', findings.t('pages'));
    return verifyBundle(findings, bundle, trust);
  }
  return (attachment(STATEMENT_FILE) ? checkLetterAlone : checkSignedPdf)(findings, file, trust);
}

async function verifyBundle(findings: Findings, zip: Bytes, trust: Trust): Promise<Report> {
  const files = await readArchive(zip).catch((error: unknown) => {
    if (isHandbackError(error, 'archive-damaged', 'archive-duplicate')) return error;
    throw error;
  });
  if (!(files instanceof HandbackError)) ensure(files.has(INDEX_PATH), 'not-evidence');

  const evidence = await findings.step('archive', () => {
    if (files instanceof HandbackError) throw files;
    return readBundle(files);
  });
  return evidence ? checkEvidence(findings, evidence, trust) : findings.report(false);
}

import { type Bytes, latin1, toHex } from '../bytes';
import { ensure, HandbackError, isHandbackError } from '../errors';
import { ensureEvidenceSize, readArchive } from '../evidence/archive';
import { BUNDLE_FILE, readBundle } from '../evidence/bundle';
import { versionOf } from '../evidence/bundle-index';
import { PAGES_ARE_SIGNED } from '../evidence/page-signature';
import { readPdf } from '../pdf/read';
import { STATEMENT_FILE } from '../request/statement';
import type { Texts } from '../text/texts';
import { checkEvidence } from './check-evidence';
import type { Carrier } from './check-pages';
import { checkLetterAlone } from './check-request';
import { checkSignedPdf } from './check-signatures';
import { checkStampAlone } from './check-time';
import { checkUnknownEvidence, checkUnknownLetter } from './check-unknown';
import { Findings } from './findings';
import type { Report } from './report';
import type { Trust } from './trust';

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
  const kind = kindOf(file);
  ensure(kind, 'not-evidence');
  const findings = new Findings(texts);
  if (kind === 'zip') return verifyBundle(findings, file, trust);
  if (kind !== 'pdf')
    return {
      ...(await checkStampAlone(findings, { [kind]: file }, document, trust)),
      subject: 'stamp',
    };

  const { attachment, hasInCatalog } = await readPdf(file);
  const bundle = attachment(BUNDLE_FILE);
  if (bundle) {
    const carrier = { pdf: file, claimsSignature: hasInCatalog(PAGES_ARE_SIGNED) };
    return verifyBundle(findings, bundle, trust, carrier);
  }
  return attachment(STATEMENT_FILE)
    ? { ...(await verifyLoneLetter(findings, file, trust)), subject: 'letter' }
    : { ...(await checkSignedPdf(findings, file, trust)), subject: 'foreign-pdf' };
}

async function verifyLoneLetter(findings: Findings, letter: Bytes, trust: Trust): Promise<Report> {
  const report = await checkLetterAlone(findings, letter, trust);
  const { unknownContent } = findings;
  return unknownContent
    ? checkUnknownLetter(new Findings(findings.texts), unknownContent, letter, trust)
    : report;
}

async function verifyBundle(
  findings: Findings,
  zip: Bytes,
  trust: Trust,
  carrier?: Carrier,
): Promise<Report> {
  const files = await readArchive(zip).catch((error: unknown) => {
    if (isHandbackError(error, 'archive-damaged', 'archive-duplicate')) return error;
    throw error;
  });
  // `versionOf` throws if the archive is not a bundle of a known version. Such a file gets no
  // verdict.
  if (!(files instanceof HandbackError)) versionOf(files);

  const evidence = await findings.step('archive', () => {
    if (files instanceof HandbackError) throw files;
    return readBundle(files);
  });
  if (!evidence) return findings.report(false);
  const report = await checkEvidence(findings, evidence, trust, carrier);
  const { unknownContent } = findings;
  return unknownContent
    ? checkUnknownEvidence(new Findings(findings.texts), unknownContent, evidence, trust, carrier)
    : report;
}

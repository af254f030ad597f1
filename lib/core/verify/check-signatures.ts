import { type Bytes, latin1 } from '../bytes';
import { ensure, HandbackError } from '../errors';
import { additionsBetween, isVisible } from '../pdf/additions';
import { ExpansionBudget } from '../pdf/expansion-budget';
import { readRevision } from '../pdf/revision';
import { type Qualification, qualificationOf } from '../signature/qualification';
import { signedFields, verifySignatures } from '../signature/signed-pdf';
import type { Findings } from './findings';
import type { Report } from './report';
import type { Trust } from './trust';

/**
 * Reports three separate findings on a signature: that it is intact, whether its issuer is listed,
 * and whether its certificate is revoked. None of them calls the signature qualified.
 */
export function noteSignature(
  findings: Findings,
  { signer, time, listing, revocation }: Qualification,
): void {
  const { t, instant } = findings;
  const { name, issuer } = signer;
  findings.proven('signature', t('signature.intact', { name }));

  const when = time ? t(`signature.time.${time.by}`, { time: instant(time.at) }) : '';
  const { provider = '', country = '', issued = '' } = 'provider' in listing ? listing : {};
  const values = { name, issuer, when, provider, country, issued: issued.slice(0, 10) };
  const listed = t(`signature.listing.${listing.status}`, values);
  // The findings are only as reliable as the signing time. If that comes from the signer's own
  // clock, the signature could be backdated to before an expiry or a revocation.
  const weight = ({ authority: 'proven', operator: 'attested', signer: 'unconfirmed' } as const)[
    time?.by ?? 'signer'
  ];
  findings[listing.status === 'listed' ? weight : 'unconfirmed']('signature-issuer', listed);

  if (revocation.status === 'unchecked') {
    findings.unconfirmed('signature-revocation', t('signature.unchecked', { name }));
    return;
  }
  const dated = { name, time: instant(revocation.time) };
  if (revocation.status === 'good')
    findings[weight]('signature-revocation', t('signature.good', dated));
  else findings.failed('signature-revocation', new HandbackError('signer-revoked', dated));
}

/** Checks the signatures of a PDF that Handback did not make. */
export async function checkSignedPdf(
  findings: Findings,
  file: Bytes,
  trust: Trust,
): Promise<Report> {
  const { t } = findings;
  ensure(latin1(file).includes('/ByteRange'), 'pdf-without-evidence');
  const budget = new ExpansionBudget();
  const last = await findings.step('document', () => readRevision(file, budget));
  const fields = last && (await findings.step('document', () => signedFields(last)));
  if (!fields) return findings.report(false);
  ensure(
    fields.some(({ isTimestamp }) => !isTimestamp),
    'pdf-without-evidence',
  );

  const signatures = await findings.step('signature', () => verifySignatures(last, fields, budget));
  if (!signatures) return findings.report(false);
  for (const [i, signature] of signatures.entries()) {
    const standing = await qualificationOf(signature, trust);
    noteSignature(findings, standing);
    const { name } = standing.signer;
    const unchanged = await readRevision(file.subarray(0, signature.end), budget)
      .then((signed) => !isVisible(additionsBetween(signed, last, budget)))
      .catch(() => false);
    if (unchanged) findings.proven('document', t('signature.unchanged', { name }));
    // A change between two signatures can be legitimate, such as filling in a form. A change after
    // the last signature is covered by none, and so fails.
    else if (signatures[i + 1]) findings.unconfirmed('document', t('signature.changed', { name }));
    else findings.failed('document', new HandbackError('pdf-changed'));
  }
  const confirmed = findings.checks.every(({ status }) => status === 'pass');
  findings.unconfirmed('evidence', t('signature.foreign'));
  return findings.report(confirmed);
}

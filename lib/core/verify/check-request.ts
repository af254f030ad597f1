import type { Bytes } from '../bytes';
import { verifyApproval } from '../identity/passkey';
import type { InstanceKey } from '../keys/instance-key';
import type { Outline } from '../request/outline';
import { readStatement, recipientKeys } from '../request/statement';
import {
  filesInLetter,
  readProofs,
  readSignedLetter,
  type RequestFiles,
  type VerifiedLetter,
  verifyRequest,
} from '../request/verify-letter';
import { printFingerprint } from '../text/line';
import { throwAsInvalid } from '../unknown-content';
import { noteIdentity } from './check-identity';
import type { Findings } from './findings';
import type { Report } from './report';
import { isTrusted, type Trust, trustedKeys } from './trust';

/** Checks the letter, and the proofs about whoever wrote it. */
export async function checkRequest(
  findings: Findings,
  letter: Bytes | RequestFiles,
  key: InstanceKey,
  trust: Trust,
): Promise<VerifiedLetter | undefined> {
  const { t, instant } = findings;
  const whole = letter instanceof Uint8Array;
  const signed = await findings.step('letter', async () => {
    const files = whole
      ? await filesInLetter(letter)
      : { ...letter, countersigned: { signatures: [], addedPages: 0 } };
    return { ...files, hashed: readStatement(files.bytes) };
  });
  const request =
    signed &&
    (await findings.step('proofs', async () => {
      const proofs = Promise.resolve(signed.proofs).then(readProofs);
      // Outside a letter, no signature covers the proofs as a whole, so anyone could add a field.
      return verifyRequest(
        signed.hashed,
        await (whole ? proofs : proofs.catch(throwAsInvalid)),
        key,
      );
    }));
  if (!request) return undefined;

  const { mailbox, passkey } = request.proven;
  if (whole) findings.proven('letter', t('letter'));
  else findings.unconfirmed('letter', t('letterAbsent'));
  noteStatement(findings, request.statement, passkey, await isTrusted(key, trust));
  findings.attested(
    'mailbox',
    t('mailbox', { address: mailbox.address, time: instant(mailbox.confirmedAt) }),
  );
  return { ...request, countersigned: signed.countersigned };
}

/**
 * Checks a letter that comes without a bundle. A letter holds no events and no stamps, so its best
 * verdict is `unconfirmed`.
 */
export async function checkLetterAlone(
  findings: Findings,
  letter: Bytes,
  trust: Trust,
): Promise<Report> {
  const { t } = findings;
  const statement = await findings.step('letter', async () => {
    const { hashed, proofs, countersigned } = await readSignedLetter(letter);
    const key = (await trustedKeys(trust)).get(hashed.statement.instanceKey);
    if (key) {
      const request = await checkRequest(findings, letter, key, trust);
      if (request) await noteIdentity(findings, request, trust);
      return request?.statement;
    }

    await recipientKeys(hashed.statement);
    const passkey = hashed.statement.passkey !== undefined;
    if (passkey) await verifyApproval(proofs.passkey, hashed);
    findings.proven('letter', t('letter'));
    // Anyone can write a trusted fingerprint into a statement. No signature was checked against
    // that key, so it is reported as untrusted.
    noteStatement(findings, hashed.statement, passkey, false);
    findings.unconfirmed('mailbox', t('mailboxUnchecked'));
    if (proofs.eid) findings.unconfirmed('eid', t('eid.unchecked'));
    await noteIdentity(findings, { ...hashed, proven: {}, countersigned }, trust);
    return hashed.statement;
  });
  findings.unconfirmed('chain', t('letterAlone'));
  return findings.report(false, statement && { statement });
}

export function noteStatement(
  findings: Findings,
  statement: Outline,
  passkey: boolean,
  trusted: boolean,
): void {
  const { t } = findings;
  if (passkey) findings.proven('passkey', t('passkey'));
  if (statement.practice) findings.unconfirmed('practice', t('practice'));

  const values = { origin: statement.origin, fingerprint: printFingerprint(statement.instanceKey) };
  if (trusted) findings.proven('instance-key', t('keyTrusted', values));
  else findings.unconfirmed('instance-key', t('keyUnknown', values));
}

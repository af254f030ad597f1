import { calculateJwkThumbprint } from 'jose';
import { toBase64Url } from '../bytes';
import { dayAsDate } from '../deadline/day';
import type { OpenedEvent } from '../events/opened-event';
import { type AccountCheck, accountChecksIn, isSigned } from '../identity/account-check';
import { type Eid, isByQrCode } from '../identity/eid';
import { compareNames, fullName } from '../identity/name';
import { printAnswerer } from '../request/answerer';
import type { Countersigned } from '../request/countersigned';
import type { Statement } from '../request/statement';
import { type Qualification, qualificationOf, signerIs } from '../signature/qualification';
import { cleanLine } from '../text/line';
import { noteSignature } from './check-signatures';
import type { Findings } from './findings';
import type { Trust } from './trust';

interface Request {
  readonly statement: Statement;
  readonly proven: { readonly eid?: Eid };
  readonly countersigned: Countersigned;
}

/**
 * What each identity route establishes about a requester. A field is absent unless its check
 * passed.
 */
export interface Identity {
  readonly eid?: Eid;
  /**
   * The first signature with the requester's name, from a listed issuer, and not known as revoked.
   */
  readonly signature?: Qualification;
  readonly account?: Required<AccountCheck>;
}

/**
 * Checks the requester's eID login, signatures and account checks, for both the company's page and
 * the verifier. Without `entries`, it judges only the letter.
 */
export async function checkIdentity(
  findings: Findings,
  { statement, proven: { eid }, countersigned }: Request,
  trust: Trust,
  entries: readonly OpenedEvent[] = [],
): Promise<Identity> {
  const { t } = findings;
  if (eid) await noteEid(findings, eid, trust);
  if (eid && compareNames(statement.person.name, eid.person) === 'middle-name')
    findings.unconfirmed('eid-name', t('eid.middleName', { typed: statement.person.name }));
  const signature = await checkSignatures(
    findings,
    countersigned,
    statement,
    trust,
    entries[0]?.event.time,
  );
  const account = checkAccount(findings, entries, statement);

  return { eid, signature, account };
}

/**
 * Runs `checkIdentity` for a reader other than the company. It adds a warning that the company's
 * address is unconfirmed, since such a reader cannot know it.
 */
export async function noteIdentity(
  ...[findings, request, ...rest]: Parameters<typeof checkIdentity>
): Promise<void> {
  const { eid, signature } = await checkIdentity(findings, request, ...rest);
  const address = printAnswerer(request.statement);
  findings.unconfirmed(
    'identity',
    findings.t((eid ?? signature) ? 'companyAddress' : 'identity', { address }),
  );
}

async function noteEid(
  findings: Findings,
  eid: Eid,
  { providerKeys, authorities }: Trust,
): Promise<void> {
  const { t, instant } = findings;
  const { provider, person, level, tokenChecked } = eid;
  const values = {
    provider,
    level: findings.texts.terms(`levels.${level}`),
    name: fullName(person),
    born: person.birthDate ? t('eid.born', { day: dayAsDate(person.birthDate) }) : '',
    time: instant(eid.time),
  };
  findings.attested('eid', t('wallet' in eid ? 'wallet.attested' : 'eid.attested', values));
  if (!tokenChecked) findings.unconfirmed('eid-token', t('eid.noToken'));

  if ('wallet' in eid) {
    const { anchor, type, statusChecked } = eid.wallet;
    if (tokenChecked && authorities.some((trusted) => toBase64Url(trusted) === anchor))
      // A trusted root may also certify parties that are not PID issuers, so show the reader the
      // signer and the credential's type.
      findings.proven(
        'eid-token',
        `${t('wallet.trusted')} (${cleanLine(eid.signer ?? '')}: ${type})`,
      );
    else if (tokenChecked) findings.attested('eid-token', t('wallet.archived', values));
    if (statusChecked) findings.attested('wallet-status', t('wallet.status'));
    else findings.unconfirmed('wallet-status', t('wallet.noStatus'));
    if (isByQrCode(eid)) findings.unconfirmed('wallet-device', t('wallet.qr'));
  } else if (tokenChecked) {
    const { issuer, claims } = eid.rules;
    const paths = [claims.givenName, claims.familyName].map((keys) => keys.join('.'));
    const more = { ...values, issuer, claims: paths.join(', '), value: eid.levelValue ?? '' };
    if (providerKeys.includes(await calculateJwkThumbprint(eid.key)))
      findings.proven('eid-token', t('eid.tokenTrusted', more));
    else findings.attested('eid-token', t('eid.token', more));
  }
}

/**
 * Reports on the signatures that were added to a letter, and returns the first that identifies the
 * requester. `received` is the recorded time at which the instance had the signed letter.
 */
export async function checkSignatures(
  findings: Findings,
  { signatures, addedPages }: Countersigned,
  { person }: Statement,
  trust: Trust,
  received?: string,
): Promise<Qualification | undefined> {
  const { t } = findings;
  let identifying: Qualification | undefined;
  for (const signature of signatures) {
    const standing = await qualificationOf(signature, trust, received);
    const { signer, time, listing, revocation } = standing;
    noteSignature(findings, standing);
    if (!signerIs(person.name, signer)) {
      const names = { name: signer.name, typed: person.name };
      findings.unconfirmed('signature-name', t('signature.otherName', names));
    } else if (
      listing.status === 'listed' &&
      time?.by !== 'signer' &&
      revocation.status !== 'revoked'
    ) {
      identifying ??= standing;
    }
  }
  if (addedPages > 0)
    findings.unconfirmed('signature-pages', t('signature.pages', { count: addedPages }));
  return identifying;
}

function checkAccount(
  findings: Findings,
  entries: readonly OpenedEvent[],
  statement: Statement,
): Identity['account'] {
  const { t, instant } = findings;
  let passed: Identity['account'];
  // Report every check, so that a company cannot hide one that passed by starting a new one.
  for (const check of accountChecksIn(entries.map(({ event }) => event))) {
    const { asked, confirmed } = check;
    const values = { address: printAnswerer(statement), asked: instant(asked.time) };
    passed = confirmed && isSigned(check, entries) ? { asked, confirmed } : undefined;
    if (passed)
      findings.attested(
        'account',
        t('account.confirmed', { ...values, time: instant(passed.confirmed.time) }),
      );
    else
      findings.unconfirmed('account', t(confirmed ? 'account.unopened' : 'account.open', values));
  }
  return passed;
}

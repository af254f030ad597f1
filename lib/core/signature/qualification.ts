import * as pki from 'pkijs';
import type { Bytes } from '../bytes';
import { type LegalName, nameMatches } from '../identity/name';
import { isByTrustedAuthority, type TimestampToken } from '../timestamp/rfc3161';
import {
  allows,
  attributesOf,
  claimsQualified,
  commonName,
  isValidAt,
  nameDigest,
  pathToAnchor,
} from './certificate';
import { meets } from './criteria';
import { readable, type Revocation, revocationAt } from './revocation';
import type { PdfSignature } from './signed-pdf';
import { anchorsFor, type CountryList } from './trusted-lists';

export interface SignatureTrust {
  /** DER certificates of timestamp authorities, or of their issuers. */
  readonly authorities: readonly Bytes[];
  /** From the EU trusted lists. */
  readonly lists: readonly CountryList[];
}

/** What a certificate says about its holder. */
export interface Signer {
  readonly name: string;
  readonly issuer: string;
  readonly attributes: readonly (readonly [string, string])[];
}

export type Listing =
  | { readonly status: 'no-lists' | 'no-time' | 'expired' | 'unlisted' }
  | {
      /**
       * `other-use` means that the issuer is listed, but the certificate is not a qualified one for
       * signing. `outdated` means that the signature was made after the list's next update was due.
       */
      readonly status: 'listed' | 'other-use' | 'outdated';
      readonly provider: string;
      readonly country: string;
      readonly issued: string;
    };

/**
 * What is known about a signature besides its being intact. `listing` and `revocation` are separate
 * checks, and neither result follows from the other.
 */
export interface Qualification {
  readonly signer: Signer;
  /** The time by which the signature had been made, and who vouches for that time. */
  readonly time?: { readonly at: string; readonly by: 'authority' | 'operator' | 'signer' };
  readonly listing: Listing;
  readonly revocation: Revocation;
}

export const signerOf = ({ subject, issuer }: pki.Certificate): Signer => ({
  name: commonName(subject),
  issuer: commonName(issuer),
  attributes: attributesOf(subject),
});

export function signerIs(typed: string, { name, attributes }: Signer): boolean {
  const { GN: givenName, SN: familyName, pseudonym } = Object.fromEntries(attributes);
  const words = name.split(' ');
  const legal: LegalName = familyName
    ? { givenName, familyName }
    : { familyName: words.pop() ?? '', givenName: words.join(' ') };
  return pseudonym === undefined && nameMatches(typed, legal);
}

export const isTrustedStamp = (
  token: TimestampToken,
  { authorities, lists }: SignatureTrust,
): Promise<boolean> =>
  isByTrustedAuthority(token, [
    ...authorities,
    ...anchorsFor(lists, 'timestamps', token.certificates, token.time)
      .filter(({ list, period }) => period && token.time <= list.nextUpdate)
      .map(({ certificate }) => certificate),
  ]);

/**
 * Checks an intact signature against the trusted lists and its revocation data. `received` is the
 * recorded time at which the instance had the signed file.
 */
export async function qualificationOf(
  signature: PdfSignature,
  trust: SignatureTrust,
  received?: string,
): Promise<Qualification> {
  const { signer: certificate, cms, validation } = signature;
  const time = await timeOf(signature, trust, received);
  const known = {
    signer: signerOf(certificate),
    time,
    revocation: { status: 'unchecked' },
  } as const;
  if (!time) return { ...known, listing: { status: 'no-time' } };
  const at = new Date(time.at);
  if (!isValidAt(certificate, at)) return { ...known, listing: { status: 'expired' } };
  if (trust.lists.length === 0) return { ...known, listing: { status: 'no-lists' } };

  const parse = (der: Bytes): pki.Certificate => pki.Certificate.fromBER(der);
  const helpers = [...cms.certificates, ...readable(validation.certificates, parse)];
  const found = anchorsFor(trust.lists, 'certificates', helpers, time.at);
  const anchors = new Map(
    found.filter(({ period }) => period).map((anchor) => [parse(anchor.certificate), anchor]),
  );
  // Do not use an issuer that has its own list entry as an intermediate. If it has lost its
  // qualified status, it must not regain it through an issuer above it.
  const unlisted = helpers.filter(({ subject }) =>
    found.every((anchor) => anchor.subject !== nameDigest(subject)),
  );
  const path = (await pathToAnchor(certificate, unlisted, [...anchors.keys()], at)) ?? [];
  const [issuer, anchor] = [path[0], anchors.get(path.at(-1) ?? certificate)];
  if (!issuer || !anchor) return { ...known, listing: { status: 'unlisted' } };

  const { provider, list, period } = anchor;
  const excepted = period?.except?.some((criteria) => meets(certificate, criteria) !== false);
  const forSigning = claimsQualified(certificate) && allows(certificate, 'commit') && !excepted;
  const status = !forSigning ? 'other-use' : time.at > list.nextUpdate ? 'outdated' : 'listed';
  return {
    ...known,
    listing: { status, provider, country: list.country, issued: list.issued },
    revocation: await revocationAt(at, { certificate, issuer, helpers }, validation, cms),
  };
}

async function timeOf(
  { stamps, claimedTime }: PdfSignature,
  trust: SignatureTrust,
  received?: string,
): Promise<Qualification['time']> {
  for (const stamp of stamps.toSorted((a, b) => a.time.localeCompare(b.time))) {
    if (await isTrustedStamp(stamp, trust)) return { at: stamp.time, by: 'authority' };
  }
  if (received) return { at: received, by: 'operator' };
  return claimedTime === undefined ? undefined : { at: claimedTime, by: 'signer' };
}

import type * as pki from 'pkijs';
import * as z from 'zod';
import { bytes, count, digest, instant } from '../schema';
import { nameDigest } from './certificate';
import { criteria } from './criteria';

/** One certificate of a qualified service, as a state's list gives it. */
const anchorSchema = z.object({
  /** It issues certificates for people's signatures, or it gives timestamps. */
  service: z.enum(['certificates', 'timestamps']),
  provider: z.string(),
  certificate: bytes,
  /** The SHA-256 of the certificate's subject. */
  subject: digest,
  /** When the service had qualified status, and which of its certificates that did not extend to. */
  periods: z.array(
    z.object({ from: instant, until: instant.optional(), except: z.array(criteria).optional() }),
  ),
});

const edition = { sequence: count, issued: instant, nextUpdate: instant };

const countrySchema = z.object({
  country: z.string().regex(/^[A-Z]{2}$/),
  ...edition,
  anchors: z.array(anchorSchema),
});

/** `trusted-lists.json`: what `handback trust import` keeps of the lists whose signatures held. */
export const trustedLists = z.object({
  v: z.literal(1),
  /** The EU's list of lists, with the certificates that may sign its next edition. */
  union: z.object({ ...edition, signers: z.array(digest) }).optional(),
  countries: z.array(countrySchema),
});

export type TrustedLists = z.infer<typeof trustedLists>;
export type CountryList = z.infer<typeof countrySchema>;
export type Anchor = z.infer<typeof anchorSchema>;

export interface Found extends Anchor {
  readonly list: CountryList;
  /** Absent if the service had no qualified status at the time. */
  readonly period?: Anchor['periods'][number];
}

/** The anchors that have the name of one of these certificates, or of its issuer. */
export function anchorsFor(
  lists: readonly CountryList[],
  service: Anchor['service'],
  certificates: readonly pki.Certificate[],
  time: string,
): Found[] {
  const names = new Set(
    certificates.flatMap(({ subject, issuer }) => [subject, issuer]).map(nameDigest),
  );
  const periodOf = ({ periods }: Anchor): Found['period'] =>
    periods.find(({ from, until }) => from <= time && (until === undefined || time < until));
  return lists.flatMap((list) =>
    list.anchors
      .filter((anchor) => anchor.service === service && names.has(anchor.subject))
      .map((anchor) => ({ ...anchor, list, period: periodOf(anchor) })),
  );
}

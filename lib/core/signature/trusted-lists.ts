import type * as pki from 'pkijs';
import * as z from 'zod';
import { bytes, count, digest, instant } from '../schema';
import { nameDigest } from './certificate';
import { criteria } from './criteria';

/** One certificate of a qualified service, as a state's list gives it. */
const anchorSchema = z.object({
  /** Whether the service issues certificates for people's signatures, or timestamps. */
  service: z.enum(['certificates', 'timestamps']),
  provider: z.string(),
  certificate: bytes,
  /** The SHA-256 of the certificate's subject. */
  subject: digest,
  /**
   * The periods in which the service had qualified status. `except` selects the certificates that
   * the status did not apply to.
   */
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

/**
 * `trusted-lists.json`: what `handback trust import` keeps of the lists whose signatures verified.
 */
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

/**
 * Returns the anchors whose subject is the subject or the issuer of one of these certificates, each
 * with its qualified period at `time`.
 */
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

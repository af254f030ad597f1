import * as pki from 'pkijs';
import * as z from 'zod';
import { keyUsageOf, purposesOf, valueOf } from './certificate';

/** In the order of their bits (RFC 5280, 4.2.1.3), as a trusted list names them. */
const KEY_USAGES = [
  ...['digitalSignature', 'nonRepudiation', 'keyEncipherment', 'dataEncipherment'],
  ...['keyAgreement', 'keyCertSign', 'crlSign', 'encipherOnly', 'decipherOnly'],
];

/** A trusted list's filter on an issuer's certificates (ETSI TS 119 612, 5.5.9.2.2). */
export type Criteria =
  | { kind: 'all' | 'atLeastOne' | 'none'; of: Criteria[] }
  | { kind: 'usage'; bit: string; set: boolean }
  | { kind: 'policy' | 'purpose' | 'attribute'; oid: string }
  | { kind: 'unknown' };

export const criteria: z.ZodType<Criteria, Criteria> = z.lazy(() =>
  z.union([
    z.object({ kind: z.enum(['all', 'atLeastOne', 'none']), of: z.array(criteria) }),
    z.object({ kind: z.literal('usage'), bit: z.string(), set: z.boolean() }),
    z.object({ kind: z.enum(['policy', 'purpose', 'attribute']), oid: z.string() }),
    z.object({ kind: z.literal('unknown') }),
  ]),
);

/**
 * Whether a certificate meets the criteria. Returns undefined if the answer depends on a criterion
 * that we do not know.
 */
export function meets(certificate: pki.Certificate, wanted: Criteria): boolean | undefined {
  switch (wanted.kind) {
    case 'unknown':
      return undefined;
    case 'usage':
      return keyUsageOf(certificate, KEY_USAGES.indexOf(wanted.bit)) === wanted.set;
    case 'purpose':
      return purposesOf(certificate).includes(wanted.oid);
    case 'attribute':
      return certificate.subject.typesAndValues.some(({ type }) => type === wanted.oid);
    case 'policy': {
      const policies = valueOf(certificate, pki.id_CertificatePolicies);
      const all = policies instanceof pki.CertificatePolicies ? policies.certificatePolicies : [];
      return all.some(({ policyIdentifier }) => policyIdentifier === wanted.oid);
    }
    default: {
      const results = wanted.of.map((part) => meets(certificate, part));
      // One false result decides `all`, and one true result decides `atLeastOne` and `none`.
      if (results.includes(wanted.kind !== 'all')) return wanted.kind === 'atLeastOne';
      return results.includes(undefined) ? undefined : wanted.kind !== 'atLeastOne';
    }
  }
}

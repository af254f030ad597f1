import { Certificate } from 'pkijs';
import { ensure } from '@/lib/core/errors';
import { sha256 } from '@/lib/core/keys/hash';
import { nameDigest } from '@/lib/core/signature/certificate';
import { readable } from '@/lib/core/signature/revocation';
import type { Criteria } from '@/lib/core/signature/criteria';
import type { Anchor, CountryList } from '@/lib/core/signature/trusted-lists';
import { cleanLine } from '@/lib/core/text/line';
import { toInstant } from '@/lib/core/time';
import { certificatesAt, children, type Element, textsAt } from './signed-xml';

// Reads the content of a trusted list (ETSI TS 119 612).

export interface Pointer {
  readonly country: string;
  readonly url: string;
  /** The SHA-256 of each certificate that may sign that list. */
  readonly signers: readonly string[];
}

export const UNION = 'EU';

const SERVICES: Partial<Record<string, Anchor['service']>> = {
  'http://uri.etsi.org/TrstSvc/Svctype/CA/QC': 'certificates',
  'http://uri.etsi.org/TrstSvc/Svctype/TSA/QTST': 'timestamps',
};

/** The statuses of a service in force: `granted`, and its three forerunners before July 2016. */
const IN_FORCE = /\/Svcstatus\/(granted|accredited|undersupervision|supervisionincessation)$/;

export function countryOf(list: Element): string {
  const [country = ''] = textsAt(list, 'SchemeInformation', 'SchemeTerritory');
  ensure(/^[A-Z]{2}$/.test(country), 'list-malformed');
  return country;
}

function instantAt(parent: Element | undefined, ...path: string[]): string {
  const time = new Date(textsAt(parent, ...path)[0] ?? '');
  ensure(!Number.isNaN(time.getTime()), 'list-malformed');
  return toInstant(time);
}

export function editionOf(list: Element): Pick<CountryList, 'sequence' | 'issued' | 'nextUpdate'> {
  const [scheme] = children(list, 'SchemeInformation');
  const sequence = Number(textsAt(scheme, 'TSLSequenceNumber')[0]);
  ensure(Number.isSafeInteger(sequence) && sequence >= 0, 'list-malformed');
  const issued = instantAt(scheme, 'ListIssueDateTime');
  // A list that has been closed, such as the United Kingdom's, names no next update.
  const closed = children(scheme, 'NextUpdate', 'dateTime').length === 0;
  return {
    sequence,
    issued,
    nextUpdate: closed ? issued : instantAt(scheme, 'NextUpdate', 'dateTime'),
  };
}

export const pointersOf = (list: Element): Pointer[] =>
  children(list, 'SchemeInformation', 'PointersToOtherTSL', 'OtherTSLPointer').flatMap(
    (pointer) => {
      const about = (name: string): string =>
        textsAt(pointer, 'AdditionalInformation', 'OtherInformation', name)[0] ?? '';
      if (about('MimeType') !== 'application/vnd.etsi.tsl+xml') return [];
      const identities = ['ServiceDigitalIdentities', 'ServiceDigitalIdentity', 'DigitalId'];
      return {
        country: about('SchemeTerritory'),
        url: textsAt(pointer, 'TSLLocation')[0] ?? '',
        signers: certificatesAt(pointer, ...identities).map((der) => sha256(der)),
      };
    },
  );

export const anchorsOf = (list: Element): Anchor[] =>
  children(list, 'TrustServiceProviderList', 'TrustServiceProvider').flatMap((provider) => {
    const names = children(provider, 'TSPInformation', 'TSPName', 'Name');
    const name = names.find((element) => element.getAttribute('xml:lang') === 'en') ?? names[0];
    return children(provider, 'TSPServices', 'TSPService').flatMap((service) =>
      anchorsOfService(service, cleanLine(name?.textContent ?? '').slice(0, 200)),
    );
  });

function anchorsOfService(element: Element, provider: string): Anchor[] {
  const [current] = children(element, 'ServiceInformation');
  const service = current && serviceOf(current);
  if (!service) return [];

  // Sort the service's statuses oldest first. If two start at the same time, the one that comes
  // first in the list is the newer.
  const states = [current, ...children(element, 'ServiceHistory', 'ServiceHistoryInstance')]
    .reverse()
    .map((state) => ({ state, from: instantAt(state, 'StatusStartingTime') }))
    .sort((a, b) => a.from.localeCompare(b.from));
  const periods = states.flatMap(({ state, from }, i) =>
    serviceOf(state) === service && isInForce(state, service)
      ? { from, until: states[i + 1]?.from, except: exceptionsIn(state) }
      : [],
  );
  return readable(certificatesAt(current, 'ServiceDigitalIdentity', 'DigitalId'), (certificate) => {
    const subject = nameDigest(Certificate.fromBER(certificate).subject);
    return { service, provider, certificate, subject, periods };
  });
}

const serviceOf = (state: Element): Anchor['service'] | undefined =>
  SERVICES[textsAt(state, 'ServiceTypeIdentifier')[0] ?? ''];

/**
 * Whether a service is trusted during this entry of its status history. An issuer that is listed
 * only for seals or websites is not, because it vouches for no person's signature.
 */
function isInForce(state: Element, service: Anchor['service']): boolean {
  const extension = ['ServiceInformationExtensions', 'Extension', 'AdditionalServiceInformation'];
  const uses = textsAt(state, ...extension, 'URI').filter((uri) => uri.includes('/SvcInfoExt/For'));
  const forSignatures = uses.length === 0 || uses.some((uri) => uri.endsWith('/ForeSignatures'));
  return (
    IN_FORCE.test(textsAt(state, 'ServiceStatus')[0] ?? '') &&
    (service === 'timestamps' || forSignatures)
  );
}

const NOT_A_SIGNATURE = /\/(NotQualified|QCForLegalPerson|QCForESeal|QCForWSA)$/;

/**
 * The criteria for certificates that are excluded from qualified signatures. Only the qualifiers
 * that remove trust are read (ETSI TS 119 612, 5.5.9.2).
 */
const exceptionsIn = (state: Element): Criteria[] =>
  children(
    state,
    'ServiceInformationExtensions',
    'Extension',
    'Qualifications',
    'QualificationElement',
  )
    .filter((element) =>
      children(element, 'Qualifiers', 'Qualifier').some((qualifier) =>
        NOT_A_SIGNATURE.test(qualifier.getAttribute('uri') ?? ''),
      ),
    )
    .map((element) => criteriaIn(children(element, 'CriteriaList')[0]));

function criteriaIn(list: Element | undefined): Criteria {
  const kind = (['all', 'atLeastOne', 'none'] as const).find(
    (known) => known === list?.getAttribute('assert'),
  );
  if (!kind) return { kind: 'unknown' };
  const oids = (
    what: 'policy' | 'purpose' | 'attribute',
    parent: Element,
    item: string,
  ): Criteria => ({
    kind: 'all',
    of: textsAt(parent, item, 'Identifier').map((oid) => ({
      kind: what,
      oid: oid.replace(/^urn:oid:/i, ''),
    })),
  });
  const bits = (usage: Element): Criteria => ({
    kind: 'all',
    of: children(usage, 'KeyUsageBit').map((bit) => ({
      kind: 'usage',
      bit: bit.getAttribute('name') ?? '',
      set: /true|1/.test(bit.textContent ?? ''),
    })),
  });
  const other = (element: Element): Criteria => {
    if (element.localName === 'ExtendedKeyUsage') return oids('purpose', element, 'KeyPurposeId');
    return element.localName === 'CertSubjectDNAttribute'
      ? oids('attribute', element, 'AttributeOID')
      : { kind: 'unknown' };
  };
  return {
    kind,
    of: [
      ...children(list, 'KeyUsage').map(bits),
      ...children(list, 'PolicySet').map((set) => oids('policy', set, 'PolicyIdentifier')),
      ...children(list, 'CriteriaList').map(criteriaIn),
      ...children(list, 'otherCriteriaList', '*').map(other),
    ],
  };
}

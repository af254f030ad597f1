import { Certificate } from 'pkijs';
import { nameDigest } from '@/lib/core/signature/certificate';
import { runOn } from './tools';

/** Returns what an import would store for a trusted list with this one service. */
export const listWith = (
  certificate,
  { service = 'certificates', periods = [{ from: '2020-01-01T00:00:00Z' }], ...more } = {},
) => ({
  country: 'DE',
  sequence: 1,
  issued: '2026-01-01T00:00:00Z',
  nextUpdate: '2045-01-01T00:00:00Z',
  anchors: [
    {
      service,
      provider: 'Test Trust GmbH',
      certificate,
      periods,
      subject: nameDigest(Certificate.fromBER(certificate).subject),
    },
  ],
  ...more,
});

const ETSI = 'http://uri.etsi.org/TrstSvc';
const identity = (der) =>
  `<ServiceDigitalIdentity><DigitalId><X509Certificate>${Buffer.from(der).toString('base64')}</X509Certificate></DigitalId></ServiceDigitalIdentity>`;

export const pointer = (country, url, signer) => `<OtherTSLPointer>
  <ServiceDigitalIdentities>${identity(signer.certificates[0])}</ServiceDigitalIdentities>
  <TSLLocation>${url}</TSLLocation>
  <AdditionalInformation>
    <OtherInformation><SchemeTerritory>${country}</SchemeTerritory></OtherInformation>
    <OtherInformation><MimeType>application/vnd.etsi.tsl+xml</MimeType></OtherInformation>
  </AdditionalInformation>
</OtherTSLPointer>`;

/** `states` are [status, since, use], newest first. */
export function service(der, states = [['granted', '2020-01-01']]) {
  const [now, ...earlier] = states.map(
    ([status, since, use = 'ForeSignatures']) => `
      <ServiceTypeIdentifier>${ETSI}/Svctype/CA/QC</ServiceTypeIdentifier>${identity(der)}
      <ServiceStatus>${ETSI}/TrustedList/Svcstatus/${status}</ServiceStatus>
      <StatusStartingTime>${since}T00:00:00Z</StatusStartingTime>
      <ServiceInformationExtensions><Extension><AdditionalServiceInformation>
        <URI>${ETSI}/TrustedList/SvcInfoExt/${use}</URI>
      </AdditionalServiceInformation></Extension></ServiceInformationExtensions>`,
  );
  const history = earlier.map(
    (state) => `<ServiceHistoryInstance>${state}</ServiceHistoryInstance>`,
  );
  return `<TSPService><ServiceInformation>${now}</ServiceInformation><ServiceHistory>${history.join('')}</ServiceHistory></TSPService>`;
}

export const providerList = (services) => `<TrustServiceProviderList><TrustServiceProvider>
  <TSPInformation><TSPName><Name xml:lang="en">Test Trust GmbH</Name></TSPName></TSPInformation>
  <TSPServices>${services}</TSPServices>
</TrustServiceProvider></TrustServiceProviderList>`;

/** A trusted list, signed by `xmlsec1`. `covers` is what the signature's reference points at. */
export function signedList(
  country,
  signer,
  { sequence = 1, pointers = '', services = '', covers = '' },
) {
  const method = signer.algorithm.startsWith('1.2.840.10045') ? 'ecdsa' : 'rsa';
  const canonical = 'Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"';
  const xml = `<?xml version="1.0" encoding="UTF-8"?>
<TrustServiceStatusList xmlns="http://uri.etsi.org/02231/v2#">
<SchemeInformation Id="scheme">
  <TSLSequenceNumber>${sequence}</TSLSequenceNumber><SchemeTerritory>${country}</SchemeTerritory>
  <PointersToOtherTSL>${pointers}</PointersToOtherTSL>
  <ListIssueDateTime>2026-01-01T00:00:00Z</ListIssueDateTime>
  <NextUpdate><dateTime>2045-01-01T00:00:00Z</dateTime></NextUpdate>
</SchemeInformation>
${providerList(services)}
<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo>
  <CanonicalizationMethod ${canonical}/>
  <SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#${method}-sha256"/>
  <Reference URI="${covers}">
    <Transforms><Transform Algorithm="http://www.w3.org/2000/09/xmldsig#enveloped-signature"/><Transform ${canonical}/></Transforms>
    <DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/><DigestValue/>
  </Reference>
</SignedInfo><SignatureValue/><KeyInfo><X509Data/></KeyInfo></Signature>
</TrustServiceStatusList>`;
  const files = { xml, key: signer.keyPem, certificate: pem(signer.certificates[0]) };
  return runOn(
    files,
    'xmlsec1',
    '--sign',
    '--id-attr:Id',
    'SchemeInformation',
    '--privkey-pem',
    'key,certificate',
    'xml',
  );
}

const pem = (der) =>
  `-----BEGIN CERTIFICATE-----\n${Buffer.from(der)
    .toString('base64')
    .replace(/.{64}(?!$)/g, '$&\n')}\n-----END CERTIFICATE-----\n`;

import { sign } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Certificate } from 'pkijs';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { sha256 } from '@/lib/core/keys/hash';
import { ExpansionBudget } from '@/lib/core/pdf/expansion-budget';
import { readRevision } from '@/lib/core/pdf/revision';
import { commonName, derOf } from '@/lib/core/signature/certificate';
import { signedFields, verifySignatures } from '@/lib/core/signature/signed-pdf';
import { joinTrust } from '@/lib/core/verify/trust';
import { verifyFile } from '@/lib/core/verify/verify';
import { ListImport } from '@/lib/server/trust/import-lists';
import { readLists } from '@/lib/server/trust/list-file';
import { readXml } from '@/lib/server/trust/signed-xml';
import { handback } from '@/test/support/cli';
import { listWith, pointer, providerList, service, signedList } from '@/test/support/lists';
import { updated } from '@/test/support/pdf-edits';
import { ERIKA, startPki } from '@/test/support/pki';
import { serveHttp } from '@/test/support/services';
import { lacks, publicData, runOn, tempFolder } from '@/test/support/tools';
import { checksMatching, codeOf } from '@/test/support/world';

function inFolder() {
  const folder = tempFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return {
    folder,
    run: (...args) => handback([...args, '--json'], { HANDBACK_DATA_DIR: folder }),
    save(name, content) {
      writeFileSync(join(folder, name), content);
      return join(folder, name);
    },
  };
}

const real = publicData('trusted-lists');
describe.runIf(real)('the real trusted lists', () => {
  const text = (name) => gunzipSync(readFileSync(join(real, `${name}.xml.gz`))).toString();

  test('import, and an edited copy does not', async () => {
    const { folder, run, save } = inFolder();
    const moved = save(
      'eu.xml',
      text('eu-lotl').replace('https://sr.riik.ee/', 'https://sr.riik.example/'),
    );
    const refused = await run('trust', 'import', moved);
    expect([refused.status, refused.json.refused[0].code]).toEqual([1, 'list-signature-invalid']);
    expect(existsSync(join(folder, 'trusted-lists.json'))).toBe(false);

    const { status, json } = await run('trust', 'import', real);
    expect([status, json.imported.map(({ country }) => country)]).toEqual([0, ['AT', 'DK', 'EE']]);
    const before = await readLists(folder);
    const estonian = before.countries[2].anchors.filter(
      ({ service }) => service === 'certificates',
    );
    expect(estonian.map(({ provider }) => provider)).toContain('SK ID Solutions AS');
    expect(estonian.flatMap(({ periods }) => periods)).toContainEqual({
      from: '2016-06-30T22:00:00Z',
      until: '2017-06-30T22:00:00Z',
      except: [],
    });

    const exceptions = JSON.stringify(
      estonian.flatMap(({ periods }) => periods.flatMap(({ except }) => except)),
    );
    expect(exceptions).toContain('{"kind":"usage","bit":"nonRepudiation","set":false}');
    expect(exceptions).not.toContain('unknown');

    const edited = save('EE.xml', text('EE').replace('Svcstatus/withdrawn', 'Svcstatus/granted'));
    const resaved = save('DK.xml', `\ufeff${text('DK').replace(/\r?\n/g, '\r\n')}`);
    const second = await run('trust', 'import', join(real, 'eu-lotl.xml.gz'), edited, resaved);
    expect(second.status).toBe(1);
    expect(second.json).toMatchObject({
      imported: [{ country: 'DK' }],
      refused: [{ source: edited, code: 'list-signature-invalid' }],
    });
    expect(await readLists(folder)).toEqual(before);
  });
});

const signedPdfs = publicData('signed-pdfs');
describe.runIf(signedPdfs && !lacks('pdfsig'))('others’ signed PDFs', () => {
  const names = signedPdfs ? readdirSync(signedPdfs).filter((name) => name.endsWith('.pdf')) : [];
  const byPdfsig = (pdf) => {
    const blocks = runOn({ 'a.pdf': pdf }, 'sh', '-c', 'pdfsig -nocert a.pdf || true').split(
      'Signature #',
    );
    return blocks
      .filter((block) => block.includes('Signature Validation'))
      .map((block) => ({
        name: /Common Name: (.*)/.exec(block)[1],
        intact: block.includes('Signature is Valid'),
      }));
  };

  test('an Estonian signature’s own timestamp and OCSP response count under its test issuers', async () => {
    const pdf = new Uint8Array(readFileSync(join(signedPdfs, 'siva-EE-test2018-LT.pdf')));
    const budget = new ExpansionBudget();
    const revision = await readRevision(pdf, budget);
    const [{ cms, stamps, validation }] = await verifySignatures(
      revision,
      signedFields(revision),
      budget,
    );
    const issuer = [...cms.certificates.map(derOf), ...validation.certificates].find(
      (der) => commonName(Certificate.fromBER(der).subject) === 'TEST of ESTEID2018',
    );
    const lists = [listWith(issuer, { periods: [{ from: '2018-01-01T00:00:00Z' }] })];
    const report = await verifyFile(
      pdf,
      joinTrust({ lists, authorities: [derOf(stamps[0].signer)] }),
    );
    expect(checksMatching(report, /^signature/)).toEqual([
      'signature: proof',
      'signature-issuer: proof',
      'signature-revocation: proof',
    ]);
    expect(report.verdict).toBe('valid');
  });

  test('is not headed as evidence', async () => {
    const { stdout } = await handback(['verify', join(signedPdfs, names[0])]);
    expect(stdout).not.toContain('The evidence is intact');
    expect(stdout).toContain('a signed PDF from elsewhere, and shows nothing about a request');
  });

  test.each(names)('%s is intact as pdfsig says, until it is changed', async (name) => {
    const pdf = new Uint8Array(readFileSync(join(signedPdfs, name)));
    const { status, json } = await inFolder().run('verify', join(signedPdfs, name));
    expect([status, json.verdict]).toEqual([0, 'unconfirmed']);
    const ours = json.checks
      .filter(({ id }) => id === 'signature')
      .map(({ status, detail }) => ({ name: /“(.*)”/.exec(detail)[1], intact: status === 'pass' }));
    expect(ours.length).toBeGreaterThan(0);
    expect(ours).toEqual(byPdfsig(pdf));

    const flipped = pdf.with(7, pdf[7] ^ 1);
    expect(byPdfsig(flipped).some(({ intact }) => intact)).toBe(false);
    expect(checksMatching(await verifyFile(flipped, joinTrust()), /./)).toEqual([
      'signature: signature-mismatch',
    ]);
    const drawn = await updated(pdf, (document) => document.getPage(0).drawText('Added'));
    expect(checksMatching(await verifyFile(drawn, joinTrust()), /document/)).toContain(
      'document: pdf-changed',
    );
  });
});

describe.skipIf(lacks('openssl', 'xmlsec1', 'pdfsig', 'certutil'))('lists of our own', () => {
  let pki, commission, state, stranger;
  beforeAll(() => {
    pki = startPki();
    [commission, state, stranger] = ['rsa', 'ec', 'ec'].map((key) =>
      pki.holder('/CN=List', { key }),
    );
  });
  afterAll(() => pki.close());
  const union = (url, options = {}, next = commission) =>
    signedList('EU', commission, {
      pointers:
        pointer('EU', url, next) +
        pointer('DE', `${url}/de`, state) +
        pointer('AT', `${url}/at`, stranger),
      ...options,
    });
  const xml = (text) => readXml(Buffer.from(text));

  test('are fetched from the addresses in the EU’s list, and then vouch for a pdfsig signature', async () => {
    const { run, save } = inFolder();
    const site = await serveHttp(({ url }) => {
      if (url.endsWith('/at')) return new Response('', { status: 503 });
      return new Response(
        url.endsWith('/de')
          ? signedList('DE', state, { services: service(pki.der('issuer')) })
          : union(site.url),
      );
    });
    onTestFinished(() => site.close());

    const unpinned = await run('trust', 'import', site.url);
    expect(unpinned.json.refused).toMatchObject([{ code: 'list-signer-unknown' }]);
    expect(unpinned.stderr).toContain(commission.fingerprint);
    const { status, json } = await run(
      'trust',
      'import',
      site.url,
      '--signer',
      commission.fingerprint,
    );
    expect(status).toBe(1);
    expect(json).toMatchObject({
      imported: [{ country: 'DE', issuers: 1 }],
      refused: [{ code: 'list-unreachable' }],
    });

    const signed = pki.pdfsig(
      readFileSync('test/vectors/v1/request.pdf'),
      pki.holder(ERIKA, { key: 'rsa' }),
    );
    const report = await run('verify', save('signed.pdf', signed));
    expect([report.status, report.json.verdict]).toEqual([0, 'unconfirmed']);
    expect(report.json.checks).toContainEqual(
      expect.objectContaining({ id: 'signature', status: 'pass' }),
    );
    expect(report.json.checks.find(({ id }) => id === 'signature-issuer').detail).toContain(
      'chains to Test Trust GmbH',
    );
  });

  test('need the right signer over the whole list, and never go back', async () => {
    const none = { v: 1, countries: [] };
    const run = await ListImport.begin(await xml(union('', { sequence: 5 }, stranger)), none, [
      commission.fingerprint,
    ]);
    const add = async (text) => codeOf(async () => run.add(await xml(text)));
    const services = service(pki.der('issuer'), [
      ['withdrawn', '2025-01-01'],
      ['granted', '2023-01-01', 'ForeSeals'],
      ['granted', '2020-01-01'],
    ]);
    const sound = signedList('DE', state, { sequence: 2, services });

    expect(await add(signedList('DE', stranger, { services }))).toBe('list-signer-unknown');
    expect(await add(signedList('FR', state, { services }))).toBe('list-signer-unknown');
    expect(await add(signedList('DE', state, { services, covers: '#scheme' }))).toBe(
      'list-signature-invalid',
    );
    const borrowed = `<X509Certificate>${Buffer.from(state.certificates[0]).toString('base64')}</X509Certificate></X509Data>`;
    expect(
      await add(signedList('DE', stranger, { services }).replace('</X509Data>', borrowed)),
    ).toBe('list-signature-invalid');
    expect(await add(sound.replace('?>', '?><!DOCTYPE x [<!ENTITY a "b">]>'))).toBe(
      'list-malformed',
    );
    expect(await add(sound.slice(0, 500))).toBe('list-malformed');

    // A signature does not cover the Signature element's content, so the import must ignore that.
    const smuggled = `<Object>${providerList(service(pki.der('root')))}</Object></Signature>`;
    expect(await add(sound.replace('</Signature>', smuggled))).toBe('no error');
    expect(
      run
        .result()
        .countries[0].anchors.map(({ certificate, periods }) => [sha256(certificate), periods]),
    ).toEqual([
      [
        sha256(pki.der('issuer')),
        [{ from: '2020-01-01T00:00:00Z', until: '2023-01-01T00:00:00Z', except: [] }],
      ],
    ]);
    expect(await add(signedList('DE', state, { sequence: 1 }))).toBe('list-older');

    const next = async (text, more = []) =>
      codeOf(ListImport.begin(await xml(text), run.result(), more));
    expect(await next(signedList('EU', stranger, { sequence: 6 }))).toBe('no error');
    expect(await next(union('', { sequence: 6 }))).toBe('list-signer-unknown');
    expect(await next(signedList('EU', stranger, { sequence: 4 }))).toBe('list-older');
  });

  test('can be signed with a key for RSA-PSS alone, as Germany’s is', async () => {
    const german = pki.holder('/CN=List', { key: 'pss' });
    // `xmlsec1` cannot sign with PSS, so canonicalise its SignedInfo by hand and sign that again.
    const list = signedList('EU', commission, { pointers: pointer('DE', '', german) });
    const run = await ListImport.begin(await xml(list), { v: 1, countries: [] }, [
      commission.fingerprint,
    ]);
    const draft = signedList('DE', commission, {}).replace(
      '2001/04/xmldsig-more#rsa-sha256',
      '2007/05/xmldsig-more#sha256-rsa-MGF1',
    );
    const info = /<SignedInfo>[^]*<\/SignedInfo>/
      .exec(draft)[0]
      .replace('>', ' xmlns="http://www.w3.org/2000/09/xmldsig#">')
      .replace(/<(\w+)([^<>]*)\/>/g, '<$1$2></$1>');
    const value = sign('sha256', Buffer.from(info), {
      key: german.keyPem,
      saltLength: 32,
    }).toString('base64');
    const signed = draft
      .replace(/(?<=<SignatureValue>)[^<]+/, value)
      .replace(
        /(?<=<X509Certificate>)[^<]+/,
        Buffer.from(german.certificates[0]).toString('base64'),
      );
    expect((await run.add(await xml(signed))).country).toBe('DE');
  });

  test('wrong use exits with 2, and names the file', async () => {
    const { run, save } = inFolder();
    const alone = await run('trust', 'import', save('de.xml', signedList('DE', state, {})));
    expect([alone.status, alone.stderr]).toEqual([2, expect.stringContaining('eu-lotl.xml')]);
    const html = await run('trust', 'import', save('page.xml', '<html></html>'));
    expect([html.status, html.stderr]).toEqual([
      2,
      expect.stringMatching(/page\.xml: This is not a trusted list/),
    ]);
  });
});

import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serveHttp } from './services';
import { tempFolder } from './tools';

const CONFIG = `
[tsa]
default_tsa = test
[test]
serial = serial
signer_cert = signer.pem
signer_key = signer.key
certs = issuer.pem
default_policy = 1.2.3.4.1
digests = sha256
[issuer]
basicConstraints = critical, CA:TRUE
[leaf]
basicConstraints = critical, CA:FALSE
[stamping]
extendedKeyUsage = critical, timeStamping
[mail]
extendedKeyUsage = critical, emailProtection
`;

/**
 * Starts an RFC 3161 authority on loopback, built on `openssl ts`, with its own root and
 * intermediate certificates. It stamps with the real time, so a test that uses it must set its own
 * clock to the past.
 */
export async function startAuthority({
  key = 'ec',
  digest = 'sha256',
  certId = 'sha256',
  issuer = 'issuer',
} = {}) {
  const cwd = tempFolder();
  const openssl = (line, input) =>
    execFileSync('openssl', line.split(' '), { cwd, input, stdio: 'pipe' });
  const newKey = (name, kind = 'ec') =>
    `-newkey ${kind === 'ec' ? 'ec -pkeyopt ec_paramgen_curve:P-256' : 'rsa:2048'} -nodes -keyout ${name}.key -subj /CN=Test-${name}`;
  const certify = (name, by, extensions, kind) => {
    openssl(`req -new ${newKey(name, kind)} -out ${name}.csr`);
    openssl(
      `x509 -req -in ${name}.csr -CA ${by}.pem -CAkey ${by}.key -CAcreateserial -days 3650 -extfile config -extensions ${extensions} -out ${name}.pem`,
    );
  };
  writeFileSync(
    join(cwd, 'config'),
    CONFIG.replace('[test]', `[test]\nsigner_digest = ${digest}\ness_cert_id_alg = ${certId}`),
  );
  writeFileSync(join(cwd, 'serial'), '01');
  openssl(`req -x509 ${newKey('root')} -days 3650 -out root.pem`);
  certify('issuer', 'root', issuer);
  certify('signer', 'issuer', 'stamping', key);

  const reply = (query) => {
    writeFileSync(join(cwd, 'query'), query);
    return new Uint8Array(openssl('ts -reply -config config -queryfile query'));
  };
  const server = await serveHttp(async (request) =>
    authority.down
      ? new Response('', { status: 503 })
      : new Response(reply(Buffer.from(await request.arrayBuffer()))),
  );
  const authority = {
    url: server.url,
    down: false,
    pem: (name = 'root') => new Uint8Array(readFileSync(join(cwd, `${name}.pem`))),
    stamp: (hex) => reply(openssl(`ts -query -sha256 -cert -digest ${hex}`)),

    /**
     * Stamps with a certificate that has the given extensions. `openssl ts` refuses one without the
     * timeStamping key usage, so a normal token is signed again with `openssl cms`.
     */
    stampAs(extensions, hex) {
      certify('other', 'issuer', extensions);
      writeFileSync(join(cwd, 'reply'), authority.stamp(hex));
      const content = openssl(
        'cms -verify -noverify -inform DER -binary',
        openssl('ts -reply -in reply -token_out'),
      );
      const sign =
        'cms -sign -cades -binary -nodetach -nosmimecap -md sha256 -econtent_type id-smime-ct-TSTInfo -outform DER';
      writeFileSync(
        join(cwd, 'token'),
        openssl(`${sign} -signer other.pem -inkey other.key -certfile issuer.pem`, content),
      );
      return new Uint8Array(openssl('ts -reply -in token -token_in'));
    },
    close() {
      server.close();
      rmSync(cwd, { recursive: true });
    },
  };
  return authority;
}

import { execFileSync } from 'node:child_process';
import { createHash, X509Certificate } from 'node:crypto';
import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from './tools';

const CONFIG = `
[ca]
default_ca = test
[test]
database = index
serial = serial
new_certs_dir = .
certificate = issuer.pem
private_key = issuer.key
default_md = sha256
default_crl_days = 30
unique_subject = no
policy = any
[any]
[issuer]
basicConstraints = critical, CA:TRUE
keyUsage = critical, keyCertSign, cRLSign
[qualified]
keyUsage = critical, digitalSignature, nonRepudiation
1.3.6.1.5.5.7.1.3 = DER:300a3008060604008e460101
[seal]
1.3.6.1.5.5.7.1.3 = DER:301f3008060604008e4601013013060604008e4601063009060704008e46010602
[no-authority]
keyUsage = keyCertSign
[no-issuing]
basicConstraints = CA:TRUE
keyUsage = digitalSignature
[ordinary]
keyUsage = critical, digitalSignature, nonRepudiation
[responder]
extendedKeyUsage = OCSPSigning
`;

export const ERIKA = '/C=DE/GN=Erika/SN=Mustermann/serialNumber=PNODE-TEST-1/CN=Erika Mustermann';

const KEYS = {
  ec: 'ec -pkeyopt ec_paramgen_curve:P-256',
  brainpool: 'ec -pkeyopt ec_paramgen_curve:brainpoolP256r1',
  rsa: 'rsa:2048',
  pss: 'rsa-pss -pkeyopt rsa_keygen_bits:2048',
};

/**
 * Creates a root and an intermediate certificate authority with `openssl`. Call `close` to remove
 * their folder.
 */
export function startPki() {
  const cwd = tempFolder();
  const run = (command, args, input) => execFileSync(command, args, { cwd, input, stdio: 'pipe' });
  const openssl = (line, ...more) => run('openssl', [...line.split(' '), ...more]);
  const read = (name) => new Uint8Array(readFileSync(join(cwd, name)));
  const der = (name) => new Uint8Array(new X509Certificate(read(`${name}.pem`)).raw);
  for (const [name, content] of Object.entries({ config: CONFIG, index: '', serial: '01' }))
    writeFileSync(join(cwd, name), content);

  let count = 0;
  const certify = (
    name,
    subject,
    { key = 'ec', profile = 'qualified', by = 'issuer', until = '20450101000000Z' } = {},
  ) => {
    openssl(
      `req -new -utf8 -newkey ${KEYS[key]} -nodes -keyout ${name}.key -out request -subj`,
      subject,
    );
    const signer = by === name ? '-selfsign' : `-cert ${by}.pem`;
    openssl(
      `ca -batch -config config -preserveDN -in request -out ${name}.pem -extensions ${profile} -startdate 20200101000000Z -enddate ${until} -keyfile ${by}.key ${signer}`,
    );
  };
  certify('root', '/C=DE/CN=Test Root', { profile: 'issuer', by: 'root' });
  certify('issuer', '/C=DE/CN=Test Issuer', { profile: 'issuer', by: 'root' });

  return {
    der,
    path: (name) => join(cwd, name),

    holder(subject = ERIKA, options = {}) {
      const name = `holder${++count}`;
      certify(name, subject, options);
      return {
        name,
        keyPem: Buffer.from(read(`${name}.key`)).toString(),
        fingerprint: createHash('sha256').update(der(name)).digest('hex'),
        certificates: [der(name), der('issuer')],
        algorithm: options.key === 'rsa' ? '1.2.840.113549.1.1.11' : '1.2.840.10045.4.3.2',
        signHash: (hash) =>
          new Uint8Array(
            run(
              'openssl',
              `pkeyutl -sign -inkey ${name}.key -pkeyopt digest:sha256`.split(' '),
              hash,
            ),
          ),
      };
    },
    revoke: ({ name }) => openssl(`ca -config config -revoke ${name}.pem`),
    crl(others = 0) {
      for (let serial = 0x100000; serial < 0x100000 + others; serial++)
        appendFileSync(
          join(cwd, 'index'),
          `R\t450101000000Z\t200101000000Z,keyCompromise\t${serial.toString(16)}\tunknown\t/CN=x\n`,
        );
      openssl('ca -config config -gencrl -out crl');
      return new Uint8Array(openssl('crl -in crl -outform DER'));
    },
    ocsp({ name }, responder = 'issuer') {
      openssl(
        `ocsp -index index -CA issuer.pem -rsigner ${responder}.pem -rkey ${responder}.key -issuer issuer.pem -cert ${name}.pem -noverify -respout response`,
      );
      return read('response');
    },

    /**
     * Signs a PDF as a person would, with Poppler's `pdfsig` and a key in an NSS database. Its
     * ECDSA signing fails at random, so use a holder with an RSA key.
     */
    pdfsig(pdf, { name }) {
      const database = `sql:${tempFolder()}`;
      try {
        openssl(
          `pkcs12 -export -in ${name}.pem -inkey ${name}.key -certfile issuer.pem -name me -passout pass: -out me.p12`,
        );
        run('certutil', ['-N', '-d', database, '--empty-password']);
        run('pk12util', ['-i', 'me.p12', '-d', database, '-W', '']);
        writeFileSync(join(cwd, 'in.pdf'), pdf);
        run('pdfsig', ['-nssdir', database, '-add-signature', '-nick', 'me', 'in.pdf', 'out.pdf']);
        return read('out.pdf');
      } finally {
        rmSync(database.slice(4), { recursive: true });
      }
    },
    detached({ name }, data, options = '') {
      const args = `cms -sign -binary -signer ${name}.pem -inkey ${name}.key -certfile issuer.pem -outform DER ${options}`;
      return new Uint8Array(run('openssl', args.trim().split(' '), data));
    },
    /** A CAdES envelope around a file, as Italian tools make by default. */
    envelope({ name }, file, form = 'DER') {
      const args = `cms -sign -binary -nodetach -signer ${name}.pem -inkey ${name}.key -outform ${form}`;
      return new Uint8Array(run('openssl', args.split(' '), file));
    },
    close: () => rmSync(cwd, { recursive: true }),
  };
}

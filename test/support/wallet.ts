import { createHash, KeyObject, randomBytes, X509Certificate } from 'node:crypto';
import {
  createOpenid4vpAuthorizationResponse,
  parseOpenid4vpAuthorizationRequest,
  resolveOpenid4vpAuthorizationRequest,
} from '@openid4vc/openid4vp';
import { setGlobalConfig } from '@openid4vc/utils';
import { CompactEncrypt, compactVerify, importJWK } from 'jose';
import { derOf } from '@/lib/core/signature/certificate';
import { newCertificate } from '@/lib/core/signature/new-certificate';
import { issuePid, present } from '@/lib/server/practice/pid';
import { writeFolder } from './tools';

// Allow plain HTTP, because the browser tests' instance is at http://localhost.
setGlobalConfig({ allowInsecureUrls: true });

export const ERIKA = {
  given_name: 'Erika Maria',
  family_name: 'MUSTERMANN',
  birthdate: '1984-08-12',
  personal_administrative_number: 'TEST-4711',
};

const pemOf = ({ certificate }) => new X509Certificate(derOf(certificate)).toString();

/** Creates a PID issuer under a root certificate, and instance settings that trust that root. */
export async function walletWorld(folder, now, more = {}) {
  const root = await newCertificate('Test PID root', now, { isAuthority: true });
  const issuer = await newCertificate('Test PID issuer', now, { issuer: root });
  const access = await newCertificate('Test instance', now, { issuer: root });
  const file = {
    v: 1,
    certificateFile: 'access.pem',
    keyFile: 'access.key',
    issuers: [{ name: 'Test PID', certificateFile: 'root.pem' }],
    ...more,
  };
  writeFolder(folder, {
    'wallet.json': JSON.stringify(file),
    'access.pem': pemOf(access),
    'access.key': KeyObject.from(access.privateKey).export({ type: 'pkcs8', format: 'pem' }),
    'root.pem': pemOf(root),
  });
  return {
    issuer,
    rootPem: pemOf(root),
    settings: { HANDBACK_WALLET: `${folder}/wallet.json` },
    /** Returns the presentation that an honest wallet would make for a request. */
    async show(request, { claims = ERIKA, open, by = issuer, ...binding } = {}) {
      const names = request.dcql_query.credentials[0].claims.map(({ path }) => path[0]);
      const credential = await issuePid(by, claims, now, open);
      const { nonce, client_id: aud } = request;
      return present(credential, names, { nonce, aud, now, ...binding });
    },
  };
}

/**
 * Plays the wallet's side of OpenID4VP with the OpenWallet Foundation's library, so that
 * independent code reads our request and writes the answer. Returns the request, the instance's
 * response to the answer (`said`), and a function that posts the answer again.
 */
export async function answerAsWallet(link, show, fetch = globalThis.fetch) {
  const callbacks = {
    fetch,
    getX509CertificateMetadata: () => ({ sanDnsNames: [], sanUriNames: [] }),
    hash: (data) => createHash('sha256').update(data).digest(),
    async verifyJwt({ x5c }, { compact }) {
      const { publicKey } = new X509Certificate(Buffer.from(x5c[0], 'base64'));
      await compactVerify(compact, publicKey);
      return { verified: true, signerJwk: publicKey.export({ format: 'jwk' }) };
    },
    async encryptJwe({ publicJwk, alg, enc, apu, apv }, data) {
      const jwe = await new CompactEncrypt(Buffer.from(data))
        .setProtectedHeader({ alg, enc, kid: publicJwk.kid })
        .setKeyManagementParameters({
          apu: Buffer.from(apu, 'base64url'),
          apv: Buffer.from(apv, 'base64url'),
        })
        .encrypt(await importJWK(publicJwk, alg));
      return { jwe, encryptionJwk: publicJwk };
    },
  };
  const { authorizationRequestPayload: request } = await resolveOpenid4vpAuthorizationRequest({
    authorizationRequestPayload: parseOpenid4vpAuthorizationRequest({ authorizationRequest: link })
      .params,
    responseMode: { type: 'direct_post' },
    callbacks,
  });
  const { jarm } = await createOpenid4vpAuthorizationResponse({
    authorizationRequestPayload: request,
    authorizationResponsePayload: { vp_token: { pid: [await show(request)] } },
    jarm: {
      encryption: { nonce: randomBytes(16).toString('hex') },
      serverMetadata: {
        authorization_signing_alg_values_supported: [],
        authorization_encryption_alg_values_supported: ['ECDH-ES'],
        authorization_encryption_enc_values_supported: ['A256GCM'],
      },
    },
    callbacks,
  });
  const body = new URLSearchParams({ response: jarm.responseJwt });
  const post = () => fetch(request.response_uri, { method: 'POST', body });
  return { request, post, said: await (await post()).json() };
}

import { createHash, generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { CompactSign, decodeJwt } from 'jose';
import { practiceClaims } from '@/lib/server/practice/eid';
import { identityProvider } from '@/lib/server/practice/identity-provider';
import { serveHttp } from './services';
import { tempFolder } from './tools';

const series = [];

/**
 * Returns a function that gives a different RSA key at each call. RSA keys are slow to generate, so
 * all providers share one cached series.
 */
function rsaKeys() {
  let given = 0;
  return () => (series[given++] ??= generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey);
}

/**
 * Starts `oidc-provider` on loopback, and writes a settings file that points to it. With `strict`,
 * it requires pushed authorization requests (PAR) and private_key_jwt, and encrypts its tokens. A
 * test can set `tamper` on the result to change the ID token that is sent.
 */
export async function startEid(
  origin,
  { strict = false, par = strict, claims = practiceClaims, entry = {} } = {},
) {
  const rsa = rsaKeys();
  const folder = tempFolder();
  const server = createServer((request, response) => listener(request, response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const issuer = `http://127.0.0.1:${server.address().port}`;

  const ours = {};
  if (strict) {
    for (const name of ['signingKeyFile', 'decryptionKeyFile']) {
      writeFileSync(join(folder, name), rsa().export({ type: 'pkcs8', format: 'pem' }));
      Object.assign(ours, { [name]: name, auth: 'private_key_jwt', par });
    }
  }
  const file = join(folder, 'providers.json');
  const client = {
    clientId: 'handback',
    clientSecret: 'a secret of the test, thirty-two bytes long',
  };
  writeFileSync(
    file,
    JSON.stringify({
      v: 1,
      providers: [{ id: 'test', name: 'Test eID', issuer, ...client, ...ours, ...entry }],
    }),
  );

  let listener;
  let key;
  const eid = {
    issuer,
    settings: { HANDBACK_EID_PROVIDERS: file },
    /** Restarts the provider with a new signing key. `jwks` is the client's public key set. */
    rotate(jwks = undefined) {
      key = rsa();
      const made = identityProvider(issuer, claims, {
        jwks: { keys: [{ ...key.export({ format: 'jwk' }), kid: 'current' }] },
        acrValues: ['test'],
        clients: [
          {
            client_id: client.clientId,
            client_secret: client.clientSecret,
            redirect_uris: [`${origin}/request/identity`],
            token_endpoint_auth_method:
              ours.auth ?? (entry.preset === 'id-austria' ? 'client_secret_post' : undefined),
            ...(jwks && {
              jwks,
              id_token_encrypted_response_alg: 'RSA-OAEP',
              id_token_encrypted_response_enc: 'A128CBC-HS256',
            }),
          },
        ],
        features: {
          encryption: { enabled: strict },
          claimsParameter: { enabled: true },
          pushedAuthorizationRequests: { requirePushedAuthorizationRequests: par },
        },
      });
      made.provider.use(async (context, next) => {
        await next();
        if (context.body?.id_token) eid.sent = context.body.id_token;
        if (context.body?.id_token && eid.tamper)
          context.body.id_token = await eid.tamper(eid.sent);
      });
      listener = made.listener;
    },
    keySet: async () => new Uint8Array(await (await fetch(`${issuer}/jwks`)).arrayBuffer()),

    /** Returns a copy of `token` with changed claims, or signed with another algorithm or key. */
    forge(token, changes = {}, alg = 'RS256', by = key) {
      const payload = Buffer.from(JSON.stringify({ ...decodeJwt(token), ...changes }));
      if (alg === 'none')
        return `${Buffer.from('{"alg":"none"}').toString('base64url')}.${payload.toString('base64url')}.`;
      return new CompactSign(payload)
        .setProtectedHeader({ alg, kid: 'current' })
        .sign(alg === 'HS256' ? Buffer.from(client.clientSecret) : by === 'stranger' ? rsa() : by);
    },
    stop() {
      server.closeAllConnections();
      server.close();
    },
    close() {
      eid.stop();
      rmSync(folder, { recursive: true });
    },
  };
  eid.rotate();
  return eid;
}

/**
 * Follows a provider's redirects and submits its forms as a browser would. Returns the query with
 * which the provider redirects back to Handback.
 */
export async function walk(address, form = {}) {
  const cookies = new Map();
  let init = {};
  for (let url = new URL(address), steps = 0; steps < 10; steps++) {
    if (url.pathname === '/request/identity') return url.search.slice(1);
    const headers = { cookie: [...cookies].map((pair) => pair.join('=')).join('; ') };
    const response = await fetch(url, { ...init, headers, redirect: 'manual' });
    for (const cookie of response.headers.getSetCookie())
      cookies.set(...cookie.split(';')[0].split('='));
    if (response.status >= 400) throw new Error(await response.text());
    init = response.ok ? { method: 'POST', body: new URLSearchParams(form) } : {};
    url = new URL(response.headers.get('Location') ?? url, url);
  }
  throw new Error('The provider never sent the browser back');
}

/** A CSC v2 service, written from the specification. It signs only the hash that was approved. */
export async function startCsc(holder, { tokenType = 'Bearer', mode = 'oauth2code' } = {}) {
  const grants = new Map();
  const issue = (grant) => {
    const id = randomUUID();
    grants.set(id, grant);
    return id;
  };
  const take = (id, stage) => {
    const grant = grants.get(id);
    return grant?.stage === stage && grants.delete(id) && grant;
  };
  const refuse = () => Response.json({ error: 'invalid_request' }, { status: 400 });

  const csc = await serveHttp(async (request) => {
    const url = new URL(request.url);
    const text = await request.text();
    csc.seen.push(url.search, text);
    const bearer = request.headers.get('Authorization')?.slice(7);
    const inSession = grants.get(bearer)?.stage === 'service';

    if (url.pathname === '/csc/v2/info')
      return Response.json({ specs: '2.0.0.0', oauth2: `${csc.url}/` });
    if (url.pathname === '/oauth2/authorize') {
      const query = Object.fromEntries(url.searchParams);
      if (request.method === 'GET') {
        const page =
          '<!doctype html><form method="post"><button>Approve</button><button name="cancel">Cancel</button></form>';
        return new Response(page, { headers: { 'Content-Type': 'text/html' } });
      }
      const answer = text.includes('cancel')
        ? { error: 'access_denied' }
        : { code: issue({ ...query, stage: 'code' }) };
      return Response.redirect(
        `${query.redirect_uri}?${new URLSearchParams({ ...answer, state: query.state })}`,
        303,
      );
    }
    if (url.pathname === '/oauth2/token') {
      const form = Object.fromEntries(new URLSearchParams(text));
      const grant = take(form.code, 'code');
      const challenge = createHash('sha256').update(form.code_verifier).digest('base64url');
      if (!grant || grant.code_challenge !== challenge || form.client_secret !== 'secret')
        return refuse();
      return Response.json({
        access_token: issue({ ...grant, stage: grant.scope }),
        token_type: grant.scope === 'service' ? 'Bearer' : tokenType,
      });
    }
    if (url.pathname === '/csc/v2/credentials/list' && inSession)
      return Response.json({ credentialIDs: ['key-1'] });
    if (url.pathname === '/csc/v2/credentials/info' && inSession) {
      const certificates = holder.certificates.map((der) => Buffer.from(der).toString('base64'));
      return Response.json({
        key: { status: 'enabled', algo: [holder.algorithm] },
        cert: { status: 'valid', certificates },
        auth: { mode },
        SCAL: '2',
      });
    }
    if (url.pathname !== '/csc/v2/signatures/signHash') return refuse();
    const { SAD, hashes, credentialID, signAlgo } = JSON.parse(text);
    const grant = take(tokenType === 'SAD' ? inSession && SAD : bearer, 'credential');
    const hash = Buffer.from(grant?.hashes ?? '', 'base64url');
    const approved =
      grant &&
      hashes.join() === hash.toString('base64') &&
      grant.hashes === hash.toString('base64url');
    if (!approved || credentialID !== grant.credentialID || signAlgo !== holder.algorithm)
      return refuse();
    return Response.json({
      signatures: [Buffer.from(holder.signHash(csc.signs ?? hash)).toString('base64')],
    });
  });
  return Object.assign(csc, {
    seen: [],
    settings: {
      HANDBACK_CSC_NAME: 'Test Sign',
      HANDBACK_CSC_URL: `${csc.url}/csc/v2/`,
      HANDBACK_CSC_CLIENT_ID: 'handback',
      HANDBACK_CSC_CLIENT_SECRET: 'secret',
    },
  });
}

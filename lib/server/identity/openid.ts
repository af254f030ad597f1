import type { KeyObject } from 'node:crypto';
import * as jose from 'jose';
import * as openid from 'openid-client';
import { fromUtf8 } from '@/lib/core/bytes';
import { ensure, type ErrorCode, failingAs, HandbackError } from '@/lib/core/errors';
import { ensureAlgorithm, type ProviderKey, providerKey } from '@/lib/core/identity/id-token';
import type { Context } from '../context';
import type { EidProvider } from '../settings/eid-providers';
import { type CodeFlow, flowParameters, oauthError, returnAddress } from './visits';

const KEY_ENCRYPTION = ['RSA-OAEP', 'RSA-OAEP-256'];

/**
 * How old a login may be. This is checked in the ID token, because the person could remove
 * `prompt=login` from the URL.
 */
const MAX_AGE_SECONDS = 600;

export async function publicKeyOf(key: KeyObject): Promise<ProviderKey & { kid: string }> {
  const jwk = providerKey.parse(key.export({ format: 'jwk' }));
  return { ...jwk, kid: await jose.calculateJwkThumbprint(jwk) };
}

async function forUse(key: KeyObject, alg: string): Promise<openid.DecryptionKey> {
  const pem = key.export({ type: 'pkcs8', format: 'pem' }).toString();
  return { key: await jose.importPKCS8(pem, alg), kid: (await publicKeyOf(key)).kid, alg };
}

/**
 * Runs OpenID discovery. The result is not cached, so that a provider's new keys and endpoints take
 * effect without a restart.
 */
async function connect({ fetch }: Context, provider: EidProvider): Promise<openid.Configuration> {
  const { auth, clientSecret, signingKey, decryptionKey, rules } = provider;
  const bySecret =
    auth === 'client_secret_post' ? openid.ClientSecretPost : openid.ClientSecretBasic;
  const method =
    auth === 'private_key_jwt' && signingKey
      ? openid.PrivateKeyJwt(await forUse(signingKey, 'RS256'), {
          // OpenID Connect Core, 9, and itsme both expect the token endpoint as the audience.
          [openid.modifyAssertion]: (_, claims) => {
            if (!provider.par) claims.aud = configuration.serverMetadata().token_endpoint;
          },
        })
      : bySecret(clientSecret);
  const issuer = new URL(rules.issuer);
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Settings allow http on loopback alone.
  const onLoopback = issuer.protocol === 'http:' ? [openid.allowInsecureRequests] : [];
  const configuration = await openid.discovery(issuer, rules.audience, undefined, method, {
    [openid.customFetch]: (url, init) => fetch(url, init as RequestInit),
    timeout: 15,
    execute: [...onLoopback, openid.enableNonRepudiationChecks],
  });
  if (decryptionKey) {
    const keys = await Promise.all(KEY_ENCRYPTION.map((alg) => forUse(decryptionKey, alg)));
    openid.enableDecryptingResponses(configuration, undefined, ...keys);
  }
  return configuration;
}

export function loginAddress(
  context: Context,
  provider: EidProvider,
  flow: CodeFlow,
  nonce: string,
): Promise<string> {
  return translatingErrors(context, async () => {
    const { parameters, scope, par } = provider;
    const build = par ? openid.buildAuthorizationUrlWithPAR : openid.buildAuthorizationUrl;
    const fresh = provider.freshLogin && { prompt: 'login', max_age: String(MAX_AGE_SECONDS) };
    const all = { ...fresh, ...parameters, ...flowParameters(context, flow), scope, nonce };
    return (await build(await connect(context, provider), all)).href;
  });
}

/**
 * Exchanges the authorization code in `query`. Returns the decrypted ID token, and the key from the
 * provider's key set that signed it.
 */
export async function redeem(
  context: Context,
  provider: EidProvider,
  { state, verifier }: CodeFlow,
  nonce: string,
  query: string,
): Promise<{ token: string; key: ProviderKey }> {
  const { sent, keys } = await translatingErrors(context, async () => {
    const configuration = await connect(context, provider);
    const address = new URL(returnAddress(context));
    address.search = query;
    const checks = {
      pkceCodeVerifier: verifier,
      expectedState: state,
      expectedNonce: nonce,
      maxAge: provider.freshLogin ? MAX_AGE_SECONDS : undefined,
    };
    const { id_token: sent } = await openid.authorizationCodeGrant(configuration, address, checks);
    return { sent, keys: openid.getJwksCache(configuration)?.jwks };
  });
  return failingAs('eid-token-invalid', async () => {
    ensure(sent && keys, 'eid-token-invalid');
    const { decryptionKey } = provider;
    const token = decryptionKey
      ? fromUtf8(
          (
            await jose.compactDecrypt(sent, decryptionKey, {
              keyManagementAlgorithms: KEY_ENCRYPTION,
            })
          ).plaintext,
        )
      : sent;
    const { key } = await jose.compactVerify(token, jose.createLocalJWKSet(keys));
    return { token, key: providerKey.parse(await jose.exportJWK(key)) };
  });
}

const CLAIMS: Partial<Record<string, ErrorCode>> = {
  iss: 'eid-issuer',
  aud: 'eid-audience',
  azp: 'eid-audience',
  nonce: 'eid-other-request',
  auth_time: 'eid-old-session',
  exp: 'eid-token-invalid',
  nbf: 'eid-token-invalid',
};

interface Fault {
  readonly cause?: Fault;
  readonly error?: string;
  readonly claim?: string;
  readonly alg?: string;
  readonly header?: { readonly alg?: string };
  readonly signature?: unknown;
}

/**
 * Runs `work`, and translates errors from `openid-client` into Handback's error codes. The library
 * checks a token before we see it, and its rejections should have the same codes as our own checks.
 */
async function translatingErrors<T>({ log }: Context, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    for (let fault = error as Fault | undefined; fault; fault = fault.cause) {
      const [algorithm, code] = [fault.header?.alg ?? fault.alg, CLAIMS[fault.claim ?? '']];
      if (algorithm) ensureAlgorithm(algorithm);
      if (code) throw new HandbackError(code);
      ensure(!algorithm && !fault.signature, 'eid-token-invalid');
      ensure(fault.error !== 'invalid_grant', 'visit-stale');
    }
    const refusal = oauthError((error as Fault).error);
    log.warn({ error, refusal }, 'An eID provider failed');
    throw new HandbackError('eid-failed');
  }
}

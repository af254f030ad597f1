import { generateKeyPairSync, randomUUID } from 'node:crypto';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import Provider, { type Adapter, type AdapterPayload, type Configuration } from 'oidc-provider';
import { acceptedTags, firstLanguage } from '@/lib/core/text/language';
import { loginPage } from './login-page';

export type LoginClaims = Record<string, unknown>;

const CAPACITY = 1000;
const LIFETIME_SECONDS = 3600;

/** Stores an entry, and evicts the oldest if the map is full. The provider checks expiry itself. */
function remember<T>(store: Map<string, T>, key: string, value: T): void {
  store.set(key, value);
  for (const oldest of store.keys()) if (store.size > CAPACITY) store.delete(oldest);
}

function memoryAdapter(): Adapter {
  const store = new Map<string, AdapterPayload>();
  const done = (work?: unknown): Promise<void> => Promise.resolve(work).then(() => undefined);
  return {
    upsert(id, payload) {
      remember(store, id, payload);
      return done();
    },
    find: (id) => Promise.resolve(store.get(id)),
    findByUid: (uid) => Promise.resolve([...store.values()].find((found) => found.uid === uid)),
    findByUserCode: () => done(),
    consume: (id) => done(Object.assign(store.get(id) ?? {}, { consumed: true })),
    destroy: (id) => done(store.delete(id)),
    revokeByGrantId: () => done(),
  };
}

/**
 * A real OpenID provider that accepts whatever name is typed in. Its signing key is new at each
 * start. `claimsOf` turns the login form into a token's claims, and `more` is merged into the
 * provider's configuration.
 */
export function identityProvider(
  issuer: string,
  claimsOf: (form: Record<string, string>) => LoginClaims,
  more: Configuration,
): { provider: Provider; listener: RequestListener } {
  const mount = new URL(issuer).pathname.replace(/\/$/, '');
  const accounts = new Map<string, LoginClaims>();
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const lifetimes = ['Interaction', 'Session', 'Grant', 'AccessToken', 'IdToken'];
  const provider = new Provider(issuer, {
    adapter: memoryAdapter,
    jwks: { keys: [privateKey.export({ format: 'jwk' })] },
    cookies: { keys: [randomUUID()] },
    claims: { openid: ['sub', ...Object.keys(claimsOf({}))], profile: [] },
    conformIdTokenClaims: false,
    ttl: Object.fromEntries(lifetimes.map((name) => [name, LIFETIME_SECONDS])),
    findAccount: (_, accountId) => ({
      accountId,
      claims: () => ({ ...accounts.get(accountId), sub: accountId }),
    }),
    interactions: { url: (_, { uid }) => `${mount}/login/${uid}` },
    renderError(context, { error }) {
      context.type = 'text/plain';
      context.body = `The practice provider refused this request (${error}). Go back, and try again.`;
    },
    ...more,
    features: { devInteractions: { enabled: false }, ...more.features },
  });
  provider.proxy = true;

  const interact = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const { params, session } = await provider.interactionDetails(request, response);
    if (request.method === 'GET') {
      const page = await loginPage(
        firstLanguage(...acceptedTags(request.headers['accept-language'] ?? '')),
      );
      response.writeHead(200, { 'Content-Type': 'text/html; charset=utf-8' }).end(page);
      return;
    }
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    if ('cancel' in form)
      return provider.interactionFinished(request, response, { error: 'access_denied' });

    const accountId = session?.accountId ?? randomUUID();
    const claims = claimsOf(form);
    remember(accounts, accountId, claims);
    const grant = new provider.Grant({ accountId, clientId: String(params.client_id) });
    grant.addOIDCScope(String(params.scope));
    grant.addOIDCClaims(Object.keys(claims));
    await provider.interactionFinished(request, response, {
      login: { accountId, acr: typeof claims.acr === 'string' ? claims.acr : undefined },
      consent: { grantId: await grant.save() },
    });
  };

  let protocol: ReturnType<Provider['callback']> | undefined;
  const listener: RequestListener = (request, response) => {
    // `oidc-provider` infers its mount path from the difference between `originalUrl` and `url`.
    Object.assign(request, { originalUrl: request.url, url: request.url?.slice(mount.length) });
    if (!request.url?.startsWith('/login/'))
      void (protocol ??= provider.callback())(request, response);
    else
      interact(request, response).catch(() =>
        response.writeHead(400).end('This login has run out.'),
      );
  };
  return { provider, listener };
}

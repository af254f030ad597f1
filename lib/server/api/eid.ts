import * as z from 'zod';
import { ensure } from '@/lib/core/errors';
import { EID_ATTESTATION, idToken } from '@/lib/core/identity/eid';
import { loginNonce, verifyIdToken } from '@/lib/core/identity/id-token';
import { sha256 } from '@/lib/core/keys/hash';
import { parse } from '@/lib/core/schema';
import { toInstant } from '@/lib/core/time';
import type { Context } from '../context';
import { loginAddress, publicKeyOf, redeem } from '../identity/openid';
import { admit, codeFlow, codeIn, newCodeFlow, SealedState } from '../identity/visits';
import type { EidProvider } from '../settings/eid-providers';
import type { Handler } from './handler';

const LOGIN = new SealedState(
  'eid-login',
  z.object({
    flow: codeFlow,
    provider: z.string(),
    request: z.object({ statement: z.string(), case: z.string(), caseKey: z.string() }),
  }),
);

function providerWith({ config }: Context, id: string): EidProvider {
  const provider = config.eidProviders.find((candidate) => candidate.id === id);
  ensure(provider, 'provider-unknown');
  return provider;
}

export const startLogin: Handler<'startLogin'> = async (context, { body }) => {
  const provider = providerWith(context, body.provider);
  const { mailbox, statement } = await admit(context, body.mailbox);
  const flow = newCodeFlow(mailbox);
  const request = { statement, case: body.case, caseKey: body.caseKey };
  return {
    url: await loginAddress(context, provider, flow, loginNonce(statement)),
    state: flow.state,
    visit: await LOGIN.seal(context, { flow, provider: provider.id, request }),
  };
};

/**
 * Completes an eID login and attests its result. This is the only call in which the server sees the
 * ID token, and it stores nothing from the token.
 */
export const finishLogin: Handler<'finishLogin'> = async (context, { body: { visit, query } }) => {
  const { flow, request, provider: id } = await LOGIN.open(context, visit);
  const provider = providerWith(context, id);
  const { name, rules, anonymousSubject } = provider;
  await codeIn(context, query, flow, 'eid-failed');
  const { token, key } = await redeem(
    context,
    provider,
    flow,
    loginNonce(request.statement),
    query,
  );
  // Every later reader makes this same check, so the instance attests nothing that they reject.
  const { person, level } = await verifyIdToken(
    parse(idToken, token, 'eid-token-invalid'),
    key,
    rules,
    request.statement,
  );
  const attestation = await context.keys.signer.sign(EID_ATTESTATION, {
    v: 1,
    ...request,
    time: toInstant(context.now()),
    provider: name,
    person,
    level,
    token: sha256(token),
    key,
    rules,
  });
  return { attestation, token, anonymousSubject };
};

export const readClientKeys: Handler<'readClientKeys'> = async ({ config }) => {
  const keys = config.eidProviders.flatMap(({ signingKey, decryptionKey }) => [
    ...(signingKey ? [{ key: signingKey, use: 'sig' as const }] : []),
    ...(decryptionKey ? [{ key: decryptionKey, use: 'enc' as const }] : []),
  ]);
  return {
    keys: await Promise.all(
      keys.map(async ({ key, use }) => ({ ...(await publicKeyOf(key)), use })),
    ),
  };
};

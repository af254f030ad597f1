import { createHash } from 'node:crypto';
import * as z from 'zod';
import { RETURN_PATH } from '@/lib/core/api/identity-endpoints';
import { fromBase64Url, randomBytes, toBase64Url } from '@/lib/core/bytes';
import { ensure, type ErrorCode, failingAs } from '@/lib/core/errors';
import { MAILBOX_ATTESTATION } from '@/lib/core/identity/mailbox';
import { verifySigned } from '@/lib/core/keys/instance-key';
import { decodeJson, encodeJson, instant } from '@/lib/core/schema';
import { after, DAY, HOUR, toInstant } from '@/lib/core/time';
import { mailboxOf, spend, use } from '../access/rate-limit';
import type { Context } from '../context';
import { recentKey } from '../keys/instance-keys';

/**
 * State that the browser carries from one call to the next, so that the server need not store it.
 * It is sealed, so the browser can neither read nor change it, and it expires after an hour.
 */
export class SealedState<S extends z.ZodType> {
  constructor(
    private readonly kind: string,
    private readonly schema: S,
  ) {}

  async seal({ keys, now }: Context, content: z.input<S>): Promise<string> {
    const json = encodeJson({ v: 1, expiresAt: toInstant(after(now(), HOUR)), content });
    return toBase64Url(await keys.tickets.seal(this.kind, json));
  }

  open({ keys, now }: Context, sealed: string): Promise<z.output<S>> {
    return failingAs('visit-stale', async () => {
      const json = await keys.tickets.unseal(this.kind, fromBase64Url(sealed), 'visit-stale');
      const wrapper = z.object({ v: z.literal(1), expiresAt: instant, content: z.unknown() });
      const { expiresAt, content } = decodeJson(wrapper, json, 'visit-stale');
      ensure(new Date(expiresAt) > now(), 'visit-stale');
      return this.schema.parse(content);
    });
  }
}

/**
 * Counts a call to an identity or signing provider towards a confirmed mailbox's daily limit,
 * because providers charge for each use.
 */
export const countVisit = (context: Context, mailbox: string): Promise<unknown> =>
  spend(context, use('visits', mailboxOf(mailbox)));

/**
 * Checks that the caller may start a visit to a provider, and counts it. `attestation` must be this
 * instance's mailbox attestation, for a mailbox that was confirmed within the last day.
 */
export async function admit(
  context: Context,
  attestation: string,
): Promise<{ mailbox: string; statement: string }> {
  const publicKey = recentKey(context.keys, context.now());
  const attested = await verifySigned(MAILBOX_ATTESTATION, attestation, publicKey);
  ensure(after(new Date(attested.confirmedAt), DAY) > context.now(), 'statement-stale');
  await countVisit(context, attested.address);
  return { mailbox: attested.address, statement: attested.statement };
}

/** One round of the OAuth code flow with PKCE (RFC 7636). */
export const codeFlow = z.object({ state: z.string(), verifier: z.string(), mailbox: z.string() });
export type CodeFlow = z.infer<typeof codeFlow>;

export const newCodeFlow = (mailbox: string): CodeFlow => ({
  state: toBase64Url(randomBytes(32)),
  verifier: toBase64Url(randomBytes(32)),
  mailbox,
});

export const returnAddress = ({ config }: Context): string => config.origin + RETURN_PATH;

export const flowParameters = (context: Context, flow: CodeFlow): Record<string, string> => ({
  response_type: 'code',
  redirect_uri: returnAddress(context),
  state: flow.state,
  code_challenge: createHash('sha256').update(flow.verifier).digest('base64url'),
  code_challenge_method: 'S256',
});

/**
 * Returns `text` if it looks like an OAuth error code, and otherwise undefined. The result holds
 * nothing personal, so it is safe to log.
 */
export const oauthError = (text?: string | null): string | undefined =>
  /^[a-z_]{1,40}$/.exec(text ?? '')?.[0];

/**
 * Returns the authorization code from the query with which the provider sent the browser back.
 * Throws if the state does not match or the person cancelled, and with `failure` if there is no
 * code.
 */
export async function codeIn(
  context: Context,
  query: string,
  flow: CodeFlow,
  failure: ErrorCode,
): Promise<string> {
  const answer = new URLSearchParams(query);
  const code = answer.get('code');
  ensure(answer.get('state') === flow.state, 'visit-stale');
  ensure(answer.get('error') !== 'access_denied', 'provider-cancelled');
  await countVisit(context, flow.mailbox);
  if (!code)
    context.log.warn({ refusal: oauthError(answer.get('error')) }, 'A provider sent no code');
  ensure(code, failure);
  return code;
}

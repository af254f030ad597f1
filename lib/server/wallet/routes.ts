import { RETURN_PATH } from '@/lib/core/api/identity-endpoints';
import { randomBytes, readUpTo, toBase64Url } from '@/lib/core/bytes';
import { sha256 } from '@/lib/core/keys/hash';
import type { Context } from '../context';
import { oauthError } from '../identity/visits';

export const MAX_ANSWER_BYTES = 64 * 1024;

const refuse = (status: number): Response =>
  Response.json(
    { error: status < 500 ? 'invalid_request' : 'temporarily_unavailable' },
    { status },
  );

/**
 * The endpoint that a wallet calls: it fetches one request with GET, and posts one answer. The
 * answer is stored as it arrives, encrypted. The server can decrypt it only when the person's
 * browser calls `finishWallet`, which brings the key.
 */
export async function handleWallet(
  context: Context,
  request: Request,
  id: string,
): Promise<Response> {
  const response = await respond(context, request, id).catch((error: unknown) => {
    if (error instanceof RangeError) return refuse(413);
    context.log.error({ endpoint: 'wallet', error }, 'A call failed');
    return refuse(503);
  });
  response.headers.set('Cache-Control', 'no-store');
  return response;
}

async function respond(
  { store, config, now }: Context,
  request: Request,
  id: string,
): Promise<Response> {
  const row = await store.presentation(id);
  if (!row || row.expiresAt <= now() || row.answer !== null) return refuse(404);
  if (request.method === 'GET')
    return new Response(row.request, {
      headers: { 'Content-Type': 'application/oauth-authz-req+jwt' },
    });
  if (request.method !== 'POST') return refuse(405);

  const body = await readUpTo(request.body, MAX_ANSWER_BYTES, () => new RangeError());
  const form = new URLSearchParams(Buffer.from(body).toString());
  const answer =
    /^[\w-]+\.[\w-]*(\.[\w-]+){3}$/.exec(form.get('response') ?? '')?.[0] ??
    oauthError(form.get('error'));
  if (!answer) return refuse(400);
  // In the same-device flow, `finishWallet` requires this code, and only the browser on the
  // wallet's device learns it. So an attacker gains nothing by sending their wallet link to a
  // victim.
  const code = toBase64Url(randomBytes(32));
  if (!(await store.apply({ do: 'answer-presentation', id, answer, codeHash: sha256(code) })))
    return refuse(404);
  const back = `${config.origin}${RETURN_PATH}?state=${id}&response_code=${code}`;
  return Response.json(row.device === 'same' ? { redirect_uri: back } : {});
}

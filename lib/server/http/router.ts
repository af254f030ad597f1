import type { Endpoint } from '@/lib/core/api/endpoint';
import {
  API_ROOT,
  DEFAULT_MAX_BODY_BYTES,
  type EndpointName,
  ENDPOINTS,
} from '@/lib/core/api/endpoints';
import { openApi } from '@/lib/core/api/openapi';
import { ensure, HandbackError, isHandbackError } from '@/lib/core/errors';
import { AUTHORISE } from '../access/callers';
import * as answers from '../api/answers';
import * as arrivals from '../api/arrivals';
import { readBlockHeader } from '../api/bitcoin-headers';
import * as cases from '../api/cases';
import { createCase } from '../api/create-case';
import * as deliveries from '../api/deliveries';
import { attestDkimKey } from '../api/dkim';
import * as eid from '../api/eid';
import * as followUps from '../api/follow-ups';
import * as forwards from '../api/forwards';
import type { Handler } from '../api/handler';
import * as holdingsAndFreeze from '../api/holdings-and-freeze';
import * as inboxes from '../api/inboxes';
import { describeInstance, readTrustedLists } from '../api/instance';
import * as mailbox from '../api/mailbox';
import { putMessage } from '../api/message-upload';
import { registerCase } from '../api/register-case';
import * as signing from '../api/signing';
import * as tokens from '../api/tokens';
import * as uploads from '../api/uploads';
import * as vault from '../api/vault';
import * as wallet from '../api/wallet';
import type { StoredBlob } from '../blobs/blobs';
import type { Context } from '../context';
import { isOutage } from '../system/outage';
import { bearerOf, readJson, unreadBodyOf } from './body';
import { refusal } from './refusal';

const HANDLERS: { [Name in EndpointName]: Handler<Name> } = {
  describeInstance,
  createCase,
  registerCase,
  attestDkimKey,
  readTrustedLists,
  ...mailbox,
  ...eid,
  ...wallet,
  ...signing,
  ...vault,
  ...cases,
  ...answers,
  ...followUps,
  readBlockHeader,
  ...uploads,
  putMessage,
  ...deliveries,
  ...tokens,
  ...inboxes,
  ...forwards,
  ...arrivals,
  ...holdingsAndFreeze,
};

const ROUTES = (Object.entries(ENDPOINTS) as [EndpointName, Endpoint][]).map(
  ([name, endpoint]) => ({
    name,
    endpoint,
    pattern: new RegExp(
      `^${API_ROOT}${endpoint.path.replace(/\{(\w+)\}/g, '(?<$1>[a-z0-9]{1,64})')}$`,
    ),
  }),
);

/** Whether a call sends or fetches raw bytes. */
export const isBinaryCall = (method: string | undefined, path: string): boolean =>
  ROUTES.some(
    ({ endpoint, pattern }) =>
      endpoint.method === method &&
      [endpoint.body, endpoint.response].includes('binary') &&
      pattern.test(path),
  );

export async function handleApi(context: Context, request: Request): Promise<Response> {
  const { pathname } = new URL(request.url);
  if (pathname === `${API_ROOT}/openapi.json`) return Response.json(openApi(context.config.origin));

  const atPath = ROUTES.filter(({ pattern }) => pattern.test(pathname));
  const route = atPath.find(({ endpoint }) => endpoint.method === request.method);
  const respond = async (): Promise<Response> => {
    ensure(route, atPath.length > 0 ? 'method-not-allowed' : 'not-found');
    return call(context, route.name, request, { ...route.pattern.exec(pathname)?.groups });
  };

  const end = context.metrics.time(route?.name ?? 'none');
  const response = await respond().catch((error: unknown) => {
    if (!isHandbackError(error) || isOutage(error))
      context.log.error({ endpoint: route?.name, error }, 'A call failed');
    return refusal(isHandbackError(error) ? error : new HandbackError('internal'));
  });
  end(response.status);
  response.headers.set('Cache-Control', 'no-store');
  return response;
}

async function call(
  context: Context,
  name: EndpointName,
  request: Request,
  params: Record<string, string>,
): Promise<Response> {
  const endpoint: Endpoint = ENDPOINTS[name];
  // Authorise before reading the body, so that an attacker cannot make the server read a large one.
  const grant = await AUTHORISE[endpoint.caller](context, bearerOf(request), params.case ?? '');
  const body =
    endpoint.body === 'binary'
      ? unreadBodyOf(request, endpoint.digestOptional)
      : endpoint.body &&
        (await readJson(request, endpoint.body, endpoint.maxBodyBytes ?? DEFAULT_MAX_BODY_BYTES));

  // The cast is safe: the type of HANDLERS checks each handler against its own row of ENDPOINTS.
  const handler = HANDLERS[name] as (context: Context, call: unknown) => Promise<unknown>;
  const result = await handler(context, { ...grant, params, body });

  if (!endpoint.response) return new Response(null, { status: 204 });
  if (endpoint.response !== 'binary') return Response.json(endpoint.response.encode(result));
  const { content, size } = result as StoredBlob;
  return new Response(content, {
    headers: { 'Content-Type': 'application/octet-stream', 'Content-Length': String(size) },
  });
}

import * as z from 'zod';
import { TAG_HEADER } from './delivery-endpoints';
import type { Caller, Endpoint } from './endpoint';
import { API_ROOT, ENDPOINTS, errorResponse } from './endpoints';

const TOKENS: Record<Exclude<Caller, 'anyone'>, string> = {
  mailbox: 'A mailbox ticket',
  slot: 'The token derived from a recovery code or a passkey’s PRF output',
  vault: 'The token derived from the vault key',
  reader: 'The access token derived from the link, or the owner token',
  answerer: 'An answer ticket for this case',
  uploader: 'An answer ticket or an upload token for this case',
  company: 'A company token',
  keeper: 'A keeper ticket, which manages the company tokens of one mailbox',
  owner: 'The case’s owner token',
  customer: 'The token derived from the fingerprint in a receiver’s link',
  inbox: 'The token derived from an inbox code',
  receiver: 'The ticket in an arrival',
};

export function openApi(origin: string): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const [name, endpoint] of Object.entries<Endpoint>(ENDPOINTS)) {
    (paths[endpoint.path] ??= {})[endpoint.method.toLowerCase()] = operation(name, endpoint);
  }
  const securitySchemes = Object.fromEntries(
    Object.entries(TOKENS).map(([name, description]) => [
      name,
      { type: 'http', scheme: 'bearer', description },
    ]),
  );
  return {
    openapi: '3.1.0',
    info: { title: 'Handback', version: '1' },
    servers: [{ url: origin + API_ROOT }],
    paths,
    components: { securitySchemes },
  };
}

function operation(
  operationId: string,
  { summary, path, caller, body, digestOptional, response }: Endpoint,
): object {
  const parameter = (name: string, place: string, required = true): object => ({
    name,
    in: place,
    required,
    schema: { type: 'string' },
  });
  return {
    operationId,
    summary,
    security: caller === 'anyone' ? [] : [{ [caller]: [] }],
    parameters: [
      ...(path.match(/(?<=\{)\w+/g) ?? []).map((name) => parameter(name, 'path')),
      ...(body === 'binary' ? [parameter('Content-Digest', 'header', !digestOptional)] : []),
      ...(operationId === 'putSegment' ? [parameter(TAG_HEADER, 'header', false)] : []),
    ],
    requestBody: body && { required: true, content: content(body) },
    responses: {
      [response ? 200 : 204]: { description: 'Done', content: response && content(response) },
      default: { description: 'Refused', content: content(errorResponse) },
    },
  };
}

const content = (schema: z.ZodType | 'binary'): object =>
  schema === 'binary'
    ? { 'application/octet-stream': {} }
    : { 'application/json': { schema: z.toJSONSchema(schema, { io: 'input' }) } };

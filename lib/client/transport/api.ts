import { contentDigest } from '@/lib/core/api/content-digest';
import { TAG_HEADER } from '@/lib/core/api/delivery-endpoints';
import type { Endpoint } from '@/lib/core/api/endpoint';
import {
  API_ROOT,
  type BodyOf,
  type CallerOf,
  type EndpointName,
  ENDPOINTS,
  errorResponse,
  type ParamsOf,
  type ResponseOf,
} from '@/lib/core/api/endpoints';
import type { Branded, Bytes } from '@/lib/core/bytes';
import { isErrorCode } from '@/lib/core/error-text';
import { failingAs, HandbackError } from '@/lib/core/errors';
import type { CompanyToken, UploadToken } from '@/lib/core/keys/issued-token';
import type { AccessToken, OwnerToken, SlotToken, VaultToken } from '@/lib/core/keys/token';
import { decodeJson } from '@/lib/core/schema';
import type { InboxToken } from '@/lib/core/transfer/inbox';
import type { OfferToken } from '@/lib/core/transfer/offer';
import { withinTimeLimit } from './time-limit';

export type MailboxTicket = Branded<string, 'mailbox ticket'>;
export type AnswerTicket = Branded<string, 'answer ticket'>;
export type KeeperTicket = Branded<string, 'keeper ticket'>;
export type ArrivalTicket = Branded<string, 'arrival ticket'>;
export type UploadPass = AnswerTicket | UploadToken;

interface Tokens {
  anyone: undefined;
  mailbox: MailboxTicket;
  slot: SlotToken;
  vault: VaultToken;
  reader: AccessToken | OwnerToken;
  answerer: AnswerTicket;
  uploader: UploadPass;
  company: CompanyToken;
  keeper: KeeperTicket;
  owner: OwnerToken;
  customer: OfferToken;
  inbox: InboxToken;
  receiver: ArrivalTicket;
}

export interface RawBody {
  readonly ciphertext: Bytes;
  readonly hash: string;
  readonly tag?: string;
}

type Field<Key extends string, Value> = undefined extends Value
  ? unknown
  : Readonly<Record<Key, Value>>;

export type Options<Name extends EndpointName> = Readonly<ParamsOf<Name>> &
  Field<'token', Tokens[CallerOf<Name>]> &
  Field<'body', BodyOf<Name, RawBody>> & {
    readonly signal?: AbortSignal;
    /**
     * Is called with a reply's announced length, and then with the bytes received so far. It can
     * refuse the reply by throwing.
     */
    readonly admit?: (bytes: number) => void;
  };

/** Calls an instance. Every failure, a broken or hanging connection too, is a `HandbackError`. */
export class Api {
  constructor(
    readonly origin: string,
    private readonly send: (url: string, init: RequestInit) => Promise<Response> = (url, init) =>
      fetch(url, init),
  ) {}

  async call<Name extends EndpointName>(
    name: Name,
    options: Options<Name>,
  ): Promise<ResponseOf<Name, Bytes>> {
    const endpoint: Endpoint = ENDPOINTS[name];
    const { token, body, signal, admit, ...params } = options as {
      token?: string;
      body?: unknown;
      signal?: AbortSignal;
      admit?: (bytes: number) => void;
    };
    const path = endpoint.path.replace(/\{(\w+)\}/g, (_, key: string) =>
      encodeURIComponent((params as Record<string, string>)[key] ?? ''),
    );
    const init = {
      ...encode(endpoint, body, token),
      method: endpoint.method,
      signal,
      redirect: 'error',
    } as const;

    const { response, content } = await failingAs('network', () =>
      withinTimeLimit((limited) => this.send(this.origin + API_ROOT + path, limited), init, admit),
    ).catch((error: unknown) => {
      throw signal?.aborted ? new HandbackError('cancelled') : error;
    });
    if (!response.ok) throw refusalOf(response.status, content);

    const schema = endpoint.response;
    const result =
      schema === 'binary' ? content : schema && decodeJson(schema, content, 'server-unexpected');
    return result as ResponseOf<Name, Bytes>;
  }
}

function encode(
  { body: schema }: Endpoint,
  body: unknown,
  token?: string,
): { headers: Headers; body?: string | Bytes } {
  const headers = new Headers(token ? { Authorization: `Bearer ${token}` } : {});
  if (!schema) return { headers };
  if (schema !== 'binary') {
    headers.set('Content-Type', 'application/json');
    return { headers, body: JSON.stringify(schema.encode(body)) };
  }
  const { ciphertext, hash, tag } = body as RawBody;
  if (tag) headers.set(TAG_HEADER, tag);
  headers.set('Content-Type', 'application/octet-stream');
  headers.set('Content-Digest', contentDigest(hash));
  return { headers, body: ciphertext };
}

export function refusalOf(status: number, content: Bytes): HandbackError {
  try {
    const { code, details } = decodeJson(errorResponse, content, 'server-unexpected').error;
    if (isErrorCode(code)) return new HandbackError(code, details);
  } catch {
    // The body is not one of our errors, so a proxy in front of the server answered.
  }
  return new HandbackError(status >= 500 ? 'network' : 'server-unexpected', {
    reason: `HTTP ${status}`,
  });
}

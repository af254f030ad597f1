import { id_sha256 } from 'pkijs';
import * as z from 'zod';
import type { signingKey } from '@/lib/core/api/identity-endpoints';
import type { Bytes } from '@/lib/core/bytes';
import { ensure, HandbackError } from '@/lib/core/errors';
import { decodeJson } from '@/lib/core/schema';
import { ALGORITHM } from '@/lib/core/signature/algorithms';
import { fetchSmall } from '@/lib/core/timestamp/fetch-small';
import type { Context } from '../context';
import { isSecureAddress } from '../settings/reader';
import type { SigningService } from '../settings/signing-service';
import { type CodeFlow, flowParameters, returnAddress } from './visits';

type SigningKey = z.infer<typeof signingKey>;

export interface Order extends Omit<SigningKey, 'certificates'> {
  /** In hex. */
  readonly hash: string;
}

const MAX_REPLY_BYTES = 256 * 1024;
const MAX_KEYS = 8;

const base64 = z.string().transform((text): Bytes => new Uint8Array(Buffer.from(text, 'base64')));
const address = z.string().refine(isSecureAddress);
const accessToken = z.object({
  access_token: z.string().max(8192),
  token_type: z.string().optional(),
});

const credentialInfo = z.object({
  key: z.object({ status: z.string(), algo: z.array(z.string()) }),
  cert: z.object({ status: z.string().optional(), certificates: z.array(base64).min(1).max(8) }),
  auth: z.object({ mode: z.string() }).optional(),
});

/**
 * A client for the Cloud Signature Consortium's remote signing API, version 2. It uses OAuth both
 * to log in to the service and to approve each signature.
 */
export class Csc {
  private readonly service: SigningService;

  constructor(private readonly context: Context) {
    ensure(context.config.signingService, 'provider-unknown');
    this.service = context.config.signingService;
  }

  /**
   * Returns the URL to send the browser to: the service's login page or, if `order` is given, its
   * page for approving that signature.
   */
  async address(flow: CodeFlow, order?: Order): Promise<string> {
    const url = new URL((await this.endpoints()).authorization_endpoint);
    const scope = order && {
      scope: 'credential',
      credentialID: order.id,
      numSignatures: '1',
      // The API takes the hash as base64url here, but as plain base64 in `signHash`.
      hashes: Buffer.from(order.hash, 'hex').toString('base64url'),
      hashAlgorithmOID: id_sha256,
    };
    const all = {
      ...flowParameters(this.context, flow),
      client_id: this.service.clientId,
      scope: 'service',
      ...scope,
    };
    for (const [name, value] of Object.entries(all)) url.searchParams.set(name, value);
    return url.href;
  }

  async redeem(code: string, { verifier }: CodeFlow): Promise<z.infer<typeof accessToken>> {
    const body = new URLSearchParams({
      grant_type: 'authorization_code',
      code,
      code_verifier: verifier,
      redirect_uri: returnAddress(this.context),
      client_id: this.service.clientId,
      client_secret: this.service.clientSecret,
    });
    const { token_endpoint: url } = await this.endpoints();
    return this.fetch('oauth2/token', accessToken, url, { method: 'POST', body });
  }

  /**
   * Lists the person's usable signing keys: enabled, with a valid certificate and a supported
   * algorithm, and approved on the service's own pages. Keys in `explicit` mode are left out, so
   * that no PIN passes through this server.
   */
  async keys(token: string): Promise<SigningKey[]> {
    const list = z.object({ credentialIDs: z.array(z.string().max(1024)) });
    const keys: SigningKey[] = [];
    for (const id of (await this.call('credentials/list', list, {}, token)).credentialIDs.slice(
      0,
      MAX_KEYS,
    )) {
      const query = { credentialID: id, certificates: 'chain', authInfo: true };
      const { key, cert, auth } = await this.call('credentials/info', credentialInfo, query, token);
      const algorithm =
        [ALGORITHM.ecdsaWithSha256, ALGORITHM.rsaWithSha256, ALGORITHM.rsa].find((oid) =>
          key.algo.includes(oid),
        ) ?? (key.algo.includes(ALGORITHM.ec) ? ALGORITHM.ecdsaWithSha256 : undefined);
      const usable = key.status === 'enabled' && (cert.status ?? 'valid') === 'valid';
      if (algorithm && usable && auth?.mode !== 'explicit')
        keys.push({ id, certificates: cert.certificates, algorithm });
    }
    return keys;
  }

  async sign(
    order: Order,
    serviceToken: string,
    approval: z.infer<typeof accessToken>,
  ): Promise<Bytes> {
    // The approval is either a bearer token or, as in version 1, signature activation data (SAD).
    const isActivation = approval.token_type?.toUpperCase() === 'SAD';
    const query = {
      credentialID: order.id,
      hashes: [Buffer.from(order.hash, 'hex').toString('base64')],
      hashAlgorithmOID: id_sha256,
      signAlgo: order.algorithm,
      SAD: isActivation ? approval.access_token : undefined,
    };
    const reply = z.object({
      signatures: z.tuple([base64.refine(({ length }) => length <= 2048)]),
    });
    const token = isActivation ? serviceToken : approval.access_token;
    return (await this.call('signatures/signHash', reply, query, token)).signatures[0];
  }

  private async endpoints(): Promise<{ authorization_endpoint: string; token_endpoint: string }> {
    const info = z.union([z.object({ oauth2: address }), z.object({ oauth2Issuer: address })]);
    const found = await this.call('info', info, {});
    if ('oauth2' in found) {
      const base = found.oauth2.replace(/\/+$/, '');
      return {
        authorization_endpoint: `${base}/oauth2/authorize`,
        token_endpoint: `${base}/oauth2/token`,
      };
    }
    // Discover the endpoints from the authorization server's metadata (RFC 8414, 3.1).
    const { origin, pathname } = new URL(found.oauth2Issuer);
    const metadata = z.object({ authorization_endpoint: address, token_endpoint: address });
    const url = `${origin}/.well-known/oauth-authorization-server${pathname.replace(/\/$/, '')}`;
    return this.fetch('metadata', metadata, url, {});
  }

  private call<S extends z.ZodType>(
    method: string,
    reply: S,
    body: object,
    token?: string,
  ): Promise<z.output<S>> {
    return this.fetch(method, reply, `${this.service.url}/${method}`, {
      method: 'POST',
      headers: {
        'Content-Type': 'application/json',
        ...(token && { Authorization: `Bearer ${token}` }),
      },
      body: JSON.stringify(body),
    });
  }

  private async fetch<S extends z.ZodType>(
    step: string,
    reply: S,
    url: string,
    init: RequestInit,
  ): Promise<z.output<S>> {
    try {
      return decodeJson(
        reply,
        await fetchSmall(this.context.fetch, url, init, MAX_REPLY_BYTES),
        'remote-failed',
      );
    } catch (error) {
      const refusal = /^HTTP \d+$/.exec((error as Error).message)?.[0];
      this.context.log.warn({ step, refusal, error }, 'The signing service failed');
      throw new HandbackError('remote-failed');
    }
  }
}

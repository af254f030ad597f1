import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { RETURN_PATH } from '@/lib/core/api/identity-endpoints';
import { readUpTo } from '@/lib/core/bytes';
import { PRACTICE_CLIENT, PRACTICE_EID_PATH } from '../settings/practice';
import type { LoginClaims } from './identity-provider';

/**
 * Turns the login form into ID token claims. They include a made-up national number, so that the
 * user can try out withholding it from the company.
 */
export const practiceClaims = ({
  given,
  family,
  born,
  level,
}: Record<string, string>): LoginClaims => ({
  given_name: given,
  family_name: family,
  birthdate: born,
  acr: `http://eidas.europa.eu/LoA/${level ?? ''}`,
  national_number: 'PRACTICE-0000-0000',
});

export interface PracticeEid {
  handle(request: Request): Promise<Response>;
  close(): Promise<void>;
}

/**
 * The eID provider of try-out mode. It starts on first use, and is proxied through the instance's
 * own port, so that one open port is enough.
 */
export function practiceEid(origin: string): PracticeEid {
  let started: Promise<Server> | undefined;
  const start = async (): Promise<Server> => {
    const { identityProvider } = await import('./identity-provider');
    const { listener } = identityProvider(origin + PRACTICE_EID_PATH, practiceClaims, {
      clients: [{ ...PRACTICE_CLIENT, redirect_uris: [origin + RETURN_PATH] }],
      acrValues: ['practice'],
    });
    const server = createServer(listener).listen(0, '127.0.0.1');
    await once(server, 'listening');
    return server;
  };
  return {
    async handle(request) {
      const { port } = (await (started ??= start())).address() as AddressInfo;
      const { pathname, search } = new URL(request.url);
      const passed = [...request.headers].filter(([name]) =>
        /^(accept|authorization|content-type|cookie)$/.test(name),
      );
      const body = await readUpTo(
        request.body,
        16_384,
        () => new RangeError('The form is too long'),
      );
      const reply = await fetch(`http://127.0.0.1:${port}${pathname}${search}`, {
        method: request.method,
        headers: [...passed, ['X-Forwarded-Host', new URL(origin).host]],
        body: request.method === 'POST' ? body : undefined,
        redirect: 'manual',
      });
      return new Response(await reply.arrayBuffer(), {
        status: reply.status,
        headers: [...reply.headers],
      });
    },
    async close() {
      const server = await started;
      server?.close();
      server?.closeAllConnections();
    },
  };
}

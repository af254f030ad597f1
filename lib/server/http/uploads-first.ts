import type { IncomingMessage, RequestListener, Server, ServerResponse } from 'node:http';
import { API_ROOT } from '@/lib/core/api/endpoints';
import { streamOf } from '@/lib/core/streams';
import { DAY, MINUTE } from '@/lib/core/time';
import type { Instance } from '../instance';
import { SECURITY_HEADERS } from './headers';

/** Fits Next.js's server for uploads. They go past Next.js, whose route would copy every chunk. */
export function putUploadsFirst(server: Server, instance: Instance): void {
  // Node gives a request five minutes, and curl needs hours for 100 GiB. A silent socket is still closed.
  server.requestTimeout = DAY;
  server.setTimeout(5 * MINUTE);

  const others = server.listeners('request') as RequestListener[];
  server.removeAllListeners('request').on('request', (incoming, outgoing) => {
    if (incoming.method === 'PUT' && incoming.url?.startsWith(`${API_ROOT}/`))
      answer(instance, incoming, outgoing).catch(() => outgoing.destroy());
    else for (const listener of others) listener(incoming, outgoing);
  });
}

async function answer(
  instance: Instance,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): Promise<void> {
  const chunks = incoming.iterator({ destroyOnReturn: false });
  const init = {
    method: 'PUT',
    headers: incoming.headers as Record<string, string>,
    body: streamOf(chunks),
    duplex: 'half',
  };
  const response = await instance.handle(
    new Request(instance.context.config.origin + (incoming.url ?? ''), init),
  );
  const headers = { ...SECURITY_HEADERS, ...Object.fromEntries(response.headers) };
  outgoing.writeHead(response.status, headers).end(new Uint8Array(await response.arrayBuffer()));
  // A browser reads a refusal only once it has sent all of its body.
  await chunks.return?.();
  incoming.resume();
}

import type { IncomingMessage, RequestListener, Server, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { chunksOf, streamOf } from '@/lib/core/streams';
import { DAY, MINUTE } from '@/lib/core/time';
import type { Instance } from '../instance';
import { SECURITY_HEADERS } from './headers';
import { isBinaryCall } from './router';

/**
 * Answers uploads and downloads before Next.js sees them. Its route would copy every chunk, and would
 * drop the `Content-Length` by which a client refuses a download that is too long.
 */
export function takeBinaryCalls(server: Server, instance: Instance): void {
  // Node gives a request five minutes, and curl needs hours for 100 GiB. A silent socket is still closed.
  server.requestTimeout = DAY;
  server.setTimeout(5 * MINUTE);

  const others = server.listeners('request') as RequestListener[];
  server.removeAllListeners('request').on('request', (incoming, outgoing) => {
    const [path = ''] = (incoming.url ?? '').split('?');
    if (isBinaryCall(incoming.method, path))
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
    method: incoming.method,
    headers: incoming.headers as Record<string, string>,
    body: incoming.method === 'GET' ? undefined : streamOf(chunks),
    duplex: 'half',
  };
  const { status, headers, body } = await instance.handle(
    new Request(instance.context.config.origin + (incoming.url ?? ''), init),
  );
  outgoing.writeHead(status, { ...SECURITY_HEADERS, ...Object.fromEntries(headers) });
  await pipeline(body ? chunksOf(body) : [], outgoing);
  // A browser reads a refusal only once it has sent all of its body.
  await chunks.return?.();
  incoming.resume();
}

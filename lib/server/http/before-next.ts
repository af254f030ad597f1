import type { IncomingMessage, RequestListener, Server, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { chunksOf, streamOf } from '@/lib/core/streams';
import { DAY, MINUTE } from '@/lib/core/time';
import type { Instance } from '../instance';
import type { Asset } from './assets';
import { SECURITY_HEADERS } from './headers';
import { isBinaryCall } from './router';

/**
 * Answers two kinds of request before Next.js sees them. Its route would copy each chunk of an upload or
 * a download, and drop the `Content-Length` by which a client refuses one that is too long. And it would
 * compress each script anew.
 */
export function answerBeforeNext(
  server: Server,
  instance: Instance,
  assets: ReadonlyMap<string, Asset>,
): void {
  // Node gives a request five minutes, and curl needs hours for 100 GiB. A silent socket is still closed.
  server.requestTimeout = DAY;
  server.setTimeout(5 * MINUTE);

  const others = server.listeners('request') as RequestListener[];
  server.removeAllListeners('request').on('request', (incoming, outgoing) => {
    const [path = ''] = (incoming.url ?? '').split('?');
    const { method, headers } = incoming;
    const takesGzip = /\bgzip\b(?!;q=0(\.0*)?(,|$))/.test(headers['accept-encoding'] ?? '');
    const asset = method === 'GET' && takesGzip ? assets.get(path) : undefined;
    const hangUp = (): void => void outgoing.destroy();
    if (asset)
      asset(headers['if-none-match'])
        .then((response) => send(response, outgoing))
        .catch(hangUp);
    else if (isBinaryCall(method, path)) answer(instance, incoming, outgoing).catch(hangUp);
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
  const request = new Request(instance.context.config.origin + (incoming.url ?? ''), init);
  await send(await instance.handle(request), outgoing);
  // A browser reads a refusal only once it has sent all of its body.
  await chunks.return?.();
  incoming.resume();
}

async function send({ status, headers, body }: Response, outgoing: ServerResponse): Promise<void> {
  outgoing.writeHead(status, { ...SECURITY_HEADERS, ...Object.fromEntries(headers) });
  await pipeline(body ? chunksOf(body) : [], outgoing);
}

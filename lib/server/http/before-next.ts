import type { IncomingMessage, RequestListener, Server, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { chunksOf, streamOf } from '@/lib/core/streams';
import { DAY, MINUTE } from '@/lib/core/time';
import type { Instance } from '../instance';
import type { Asset } from './assets';
import { SECURITY_HEADERS } from './headers';
import { isBinaryCall } from './router';

/** Puts `beforeNext` in front of the listeners that Next.js has added to its server. */
export function answerBeforeNext(
  server: Server,
  instance: Instance,
  assets: ReadonlyMap<string, Asset>,
): void {
  // By default Node ends a request after five minutes, but curl needs hours to upload 100 GiB.
  // A connection that stays silent for five minutes is still closed.
  server.requestTimeout = DAY;
  server.setTimeout(5 * MINUTE);

  const listeners = server.listeners('request') as RequestListener[];
  const next: RequestListener = (incoming, outgoing) => {
    for (const listener of listeners) listener(incoming, outgoing);
  };
  server.removeAllListeners('request').on('request', beforeNext(instance, assets, next));
}

/**
 * Answers two kinds of request itself, and passes all others to `next`.
 *
 * - Uploads and downloads. A Next.js route would copy each chunk. It would also drop the
 *   `Content-Length`, which a client needs to refuse a download that is too long.
 * - Scripts, styles and fonts. Next.js would compress each of them again for every request.
 */
export function beforeNext(
  instance: Instance,
  assets: ReadonlyMap<string, Asset>,
  next: RequestListener,
): RequestListener {
  return (incoming, outgoing) => {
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
    else next(incoming, outgoing);
  };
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
  // Read and drop the rest of the body. A browser sees a refusal only after it has sent everything.
  await chunks.return?.();
  incoming.resume();
}

async function send({ status, headers, body }: Response, outgoing: ServerResponse): Promise<void> {
  outgoing.writeHead(status, { ...SECURITY_HEADERS, ...Object.fromEntries(headers) });
  await pipeline(body ? chunksOf(body) : [], outgoing);
}

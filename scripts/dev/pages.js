import { ROOT } from '../checkout.js';
import { publicFile } from './public-files.js';

const NO_REGISTRY = '/no-registry/';

/**
 * Starts the development server of Next.js in this process, where it can reach the instance.
 * @param {import('node:http').Server} httpServer Next.js adds its hot-reload socket to this
 * @param {{ port: number, origin: string }} address
 */
export async function startPages(httpServer, { port, origin }) {
  Object.assign(process.env, {
    NODE_ENV: 'development',
    NEXT_TELEMETRY_DISABLED: '1',
    // Next.js asks npm's registry for its newest version, and has no setting to stop that. This
    // sends the question to our own server, which answers 404.
    npm_config_registry: origin + NO_REGISTRY,
  });
  const { default: next } = await import('next');
  const app = next({ dev: true, dir: ROOT, hostname: 'localhost', port, httpServer });
  await app.prepare();
  const answerWithNext = app.getRequestHandler();

  /** @type {(...args: Parameters<import('node:http').RequestListener>) => Promise<void>} */
  async function answer(incoming, outgoing) {
    const [path = ''] = (incoming.url ?? '').split('?');
    const file = await publicFile(path);
    if (file) outgoing.writeHead(200, { 'Content-Type': file.type }).end(file.content);
    else if (path.startsWith(NO_REGISTRY)) outgoing.writeHead(404).end();
    else await answerWithNext(incoming, outgoing);
  }
  return { answer, close: () => app.close() };
}

import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { buffer } from 'node:stream/consumers';

/**
 * Starts a load balancer that sends each call to the next of `ports` in turn. Like nginx, it tries
 * the next port if one refuses the connection.
 */
export async function startProxy(port, ports) {
  let turn = 0;
  const proxy = { served: new Map(), onCall() {} };
  const server = createServer(async (incoming, outgoing) => {
    const { method, url: path, headers } = incoming;
    const body = await buffer(incoming).catch(() => undefined);
    const pass = (tries) => {
      const target = ports[turn++ % ports.length];
      const upstream = request(
        { host: '127.0.0.1', port: target, method, path, headers, agent: false },
        (reply) => {
          proxy.served.set(target, (proxy.served.get(target) ?? 0) + 1);
          reply
            .on('error', () => outgoing.destroy())
            .pipe(outgoing.writeHead(reply.statusCode, reply.headers));
        },
      );
      upstream.on('error', ({ code }) => {
        if (code === 'ECONNREFUSED' && tries > 1) pass(tries - 1);
        else if (outgoing.headersSent) outgoing.destroy();
        else outgoing.writeHead(502).end();
      });
      upstream.end(body);
      proxy.onCall(`${method} ${path}`, target);
    };
    pass(4);
  });
  server.keepAliveTimeout = 120_000;
  await once(server.listen(port, '127.0.0.1'), 'listening');
  proxy.close = () => server.close().closeAllConnections();
  return proxy;
}

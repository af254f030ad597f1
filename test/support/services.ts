import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { practiceCalendar } from '@/lib/server/practice/calendar';

/** An HTTP server on loopback. `handle` takes a `Request` and gives a `Response`. */
export async function serveHttp(handle) {
  const server = createServer(async (incoming, outgoing) => {
    // Reading fails if a test has killed the client in the middle of its request.
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    const { method, headers } = incoming;
    const response = await handle(
      new Request(url + incoming.url, { method, headers, body: body.length ? body : undefined }),
    );
    outgoing
      .writeHead(response.status, Object.fromEntries(response.headers))
      .end(Buffer.from(await response.arrayBuffer()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  return {
    url,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}

/** An OpenTimestamps calendar that a test can take down. */
export async function startCalendar(now = () => new Date()) {
  const calendar = await serveHttp((request) => {
    calendar.calls.push(request.method);
    return calendar.down
      ? new Response('Unavailable', { status: 503 })
      : practiceCalendar(request, calendar.url, now);
  });
  calendar.calls = [];
  return calendar;
}

export const codeIn = (text) => /^ {4}([\d ]+)$/m.exec(text)[1];
export const linkIn = (text) => /^https?:\S+$/m.exec(text)[0];

export const attachment = (mail, pattern) =>
  new Uint8Array(mail.parsed.attachments.find(({ filename }) => pattern.test(filename)).content);

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

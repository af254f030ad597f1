import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import packet from 'dns-packet';

/**
 * Starts a name server on loopback. `zone` maps a name to `{ TXT, MX, A }` or to `'SERVFAIL'`. A
 * test can change `zone` while the server runs.
 */
export async function startDns(zone = {}) {
  const socket = createSocket('udp4').on('message', (query, from) => {
    const { id, questions } = packet.decode(query);
    const [{ name, type }] = questions;
    const known = zone[name.toLowerCase()];
    const answers = (known?.[type] ?? []).map((data) => ({
      name,
      type,
      data: type === 'TXT' ? data.match(/.{1,255}/g) : data,
    }));
    const code = known === 'SERVFAIL' ? 2 : known ? 0 : 3;
    const flags = packet.AUTHORITATIVE_ANSWER | packet.RECURSION_AVAILABLE | code;
    socket.send(
      packet.encode({ id, type: 'response', flags, questions, answers }),
      from.port,
      from.address,
    );
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  return { zone, address: `127.0.0.1:${socket.address().port}`, close: () => socket.close() };
}

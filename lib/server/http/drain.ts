import { once } from 'node:events';
import type { Server } from 'node:http';

/** Stops accepting connections, and closes each open one once its current call is answered. */
export async function drain(server: Server): Promise<void> {
  const closed = once(server.close(), 'close');
  const sweeping = setInterval(() => server.closeIdleConnections(), 50);
  await closed;
  clearInterval(sweeping);
}

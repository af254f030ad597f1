// Loaded into a process with `--import`. It refuses and reports each connection that would leave this machine.
import { Socket } from 'node:net';

const { connect } = Socket.prototype;

Socket.prototype.connect = function (...args) {
  // Node's own callers pass their arguments as one array.
  const [first, second] = args.flat();
  const host = typeof first === 'object' ? first.host : typeof second === 'string' && second;
  if (!host || /^(localhost|127\.0\.0\.1|::1)$/.test(host)) return connect.apply(this, args);
  const refusal = `Tried to leave loopback: ${host}`;
  console.error(refusal);
  process.nextTick(() => this.destroy(new Error(refusal)));
  return this;
};

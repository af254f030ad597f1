// Shifts `Date` by CLOCK_SHIFT milliseconds. It is loaded into a server's process before anything
// else, so that the product needs no clock setting.
let shift = Number(process.env.CLOCK_SHIFT);
const now = Date.now.bind(Date);

globalThis.Date = new Proxy(Date, {
  construct: (target, args, newTarget) =>
    Reflect.construct(target, args.length > 0 ? args : [now() + shift], newTarget),
  get: (target, key) => (key === 'now' ? () => now() + shift : target[key]),
});

// The test sends a new shift over IPC, and waits for this reply to know that it has been applied.
process.on('message', (next) => process.send((shift = next)));
process.channel?.unref();

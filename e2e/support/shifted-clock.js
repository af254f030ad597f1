// Loaded into a server's process before anything else, so that the product needs no clock setting.
let shift = Number(process.env.CLOCK_SHIFT);
const now = Date.now.bind(Date);

globalThis.Date = new Proxy(Date, {
  construct: (target, args, newTarget) =>
    Reflect.construct(target, args.length > 0 ? args : [now() + shift], newTarget),
  get: (target, key) => (key === 'now' ? () => now() + shift : target[key]),
});

// The test sends a new shift, and waits to hear that it holds.
process.on('message', (next) => process.send((shift = next)));
process.channel?.unref();

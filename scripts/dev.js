// `npm run dev`: try-out mode, with each edit applied while it runs.
import { install } from './steps.js';

install();
await (await import('./dev/serve.js')).serve();

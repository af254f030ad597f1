import { buildCli, buildPages, install } from './steps.js';

install();
await buildCli();
await buildPages();

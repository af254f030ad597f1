import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Browser, Page } from 'puppeteer-core';
import { packagePath } from '@/lib/server/package-path';

/** Runs `work` on a page that has a file input and loads the script `name` from `page/`. */
export async function withPage<Result>(
  browser: Browser,
  name: string,
  work: (page: Page) => Promise<Result>,
): Promise<Result> {
  const html = `<!doctype html><input type="file"><script type="module" src="/${name}.js"></script>`;
  const server = createServer(({ url = '' }, response) => {
    const script = /^\/[\w-]+\.js$/.test(url);
    response.setHeader('Content-Type', script ? 'text/javascript' : 'text/html');
    response.end(script ? readFileSync(packagePath(`dist/bench/page${url}`)) : html);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const page = await browser.newPage();
  try {
    await page.goto(`http://localhost:${(server.address() as AddressInfo).port}`);
    return await work(page);
  } finally {
    await page.close();
    server.close();
  }
}

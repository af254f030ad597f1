import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Browser } from 'puppeteer-core';
import { packagePath } from '@/lib/server/package-path';
import { inRounds, MIB, seconds } from './measure';
import type { Pipeline } from './page/pipelines';

const PAGE =
  '<!doctype html><input type="file"><script type="module" src="/pipelines.js"></script>';

export async function pipelines(browser: Browser, input: string): Promise<Record<string, number>> {
  const server = createServer(({ url = '' }, response) => {
    const script = /^\/[\w-]+\.js$/.test(url);
    response.setHeader('Content-Type', script ? 'text/javascript' : 'text/html');
    response.end(script ? readFileSync(packagePath(`dist/bench/page${url}`)) : PAGE);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const page = await browser.newPage();
  try {
    await page.goto(`http://localhost:${(server.address() as AddressInfo).port}`);
    await (await page.$('input'))?.uploadFile(input);
    const workers = await page.$eval('input', ({ files }) => prepare(files?.[0] as File));

    const { size } = statSync(input);
    const timed = (name: Pipeline) => (): Promise<number> =>
      seconds(async () => {
        const length = await page.evaluate((which) => globalThis.pipelines[which](), name);
        if (length < size || length > size * 1.001) throw new Error(`${name} gave ${length} bytes`);
      });
    const { time, ratio } = await inRounds(5, {
      oursEncrypt: timed('oursEncrypt'),
      ageEncrypt: timed('ageEncrypt'),
      bareEncrypt: timed('bareEncrypt'),
      oursDecrypt: timed('oursDecrypt'),
      ageDecrypt: timed('ageDecrypt'),
      bareDecrypt: timed('bareDecrypt'),
    });
    const speed = (name: Pipeline): number => size / MIB / time(name);
    return {
      encryptVsTypage: ratio('ageEncrypt', 'oursEncrypt'),
      decryptVsTypage: ratio('ageDecrypt', 'oursDecrypt'),
      encryptVsWebCrypto: ratio('bareEncrypt', 'oursEncrypt'),
      decryptVsWebCrypto: ratio('bareDecrypt', 'oursDecrypt'),
      encryptMiBs: speed('oursEncrypt'),
      decryptMiBs: speed('oursDecrypt'),
      typageEncryptMiBs: speed('ageEncrypt'),
      typageDecryptMiBs: speed('ageDecrypt'),
      workers,
    };
  } finally {
    await page.close();
    server.close();
  }
}

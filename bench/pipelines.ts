import { statSync } from 'node:fs';
import type { Browser } from 'puppeteer-core';
import { inRounds, MIB, seconds } from './measure';
import type { Pipeline } from './page/pipelines';
import { withPage } from './with-page';

export const pipelines = (browser: Browser, input: string): Promise<Record<string, number>> =>
  withPage(browser, 'pipelines', async (page) => {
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
  });

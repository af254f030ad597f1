import { createHash } from 'node:crypto';
import { createReadStream, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, Page } from 'puppeteer-core';
import { hands } from '@/e2e/support/puppeteer-actions';
import { answererOf } from '@/lib/core/request/answerer';
import { MIB, seconds, writeNoise } from './measure';
import { type Peaks, peaksDuring } from './memory';
import { codeSentTo, openCase, type Running } from './site';

export interface Trip extends Peaks {
  readonly upMiBs: number;
  readonly downMiBs: number;
}

/**
 * Presses a button, and returns the seconds until `text` appears. Throws if the page shows an
 * error.
 */
const timed = (page: Page, button: string, text: string): Promise<number> =>
  seconds(async () => {
    await hands(page).press(button);
    const shown = await page.waitForFunction(
      (wanted) =>
        document.querySelector('main [role=alert]')?.textContent ??
        (document.querySelector('main')?.textContent.includes(wanted) && wanted),
      { polling: 200, timeout: 20 * 60_000 },
      text,
    );
    const outcome = await shown.jsonValue();
    if (outcome !== text) throw new Error(String(outcome));
  });

/**
 * Sends one file from the company's page to the person's disk, and measures speed and memory.
 * Throws unless the saved file has the same hash.
 */
export async function trip(
  browser: Browser,
  site: Running,
  scratch: string,
  bytes: number,
): Promise<Trip> {
  const input = join(scratch, 'trip.bin');
  const sent = writeNoise(input, bytes);
  const { own, link, recoveryCode } = await openCase(site.origin);
  let [up, down] = [0, 0];

  const peaks = await peaksDuring(site.pid, async () => {
    const officer = await browser.newPage();
    await officer.goto(link);
    const company = hands(officer);
    await company.press('Email me a code');
    await company.see('Enter the code');
    await company.type(
      'Code from the email',
      await codeSentTo(site.origin, answererOf(own.statement)),
    );
    await company.press('Confirm');
    await company.see('This browser is confirmed');
    await (await company.control('Choose files')).uploadFile(input);
    up = await timed(officer, 'Encrypt and send', 'Delivered on');
    await officer.close();
    rmSync(input);

    const person = await browser.newPage();
    // A script cannot operate the save dialog, so replace it. The handle is still a real one, for a
    // file in the browser's profile.
    await person.evaluateOnNewDocument(() => {
      window.showSaveFilePicker = async () =>
        (await navigator.storage.getDirectory()).getFileHandle('saved', { create: true });
    });
    await person.goto(`${site.origin}/cases#${own.entry.id}`);
    await hands(person).type('Recovery code', recoveryCode);
    await hands(person).press('Unlock with recovery code');
    await hands(person).see('1 file,');
    down = await timed(person, 'Save', 'Decrypted, checked and saved');
    await person.close();
  });

  if ((await hashOfSaved(join(scratch, 'profile'), bytes)) !== sent)
    throw new Error('The saved file is not the one that was sent');
  await own.delete();
  return { ...peaks, upMiBs: bytes / MIB / up, downMiBs: bytes / MIB / down };
}

/** Hashes the saved file straight from the disk, without going through the browser. */
async function hashOfSaved(profile: string, bytes: number): Promise<string> {
  const path = readdirSync(profile, { recursive: true, encoding: 'utf8' })
    .map((name) => join(profile, name))
    .find((name) => statSync(name, { throwIfNoEntry: false })?.size === bytes);
  if (!path) throw new Error('No file of that size was saved');
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path, { highWaterMark: MIB }))
    hash.update(chunk as Buffer);
  return hash.digest('hex');
}

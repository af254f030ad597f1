import { gzipSync } from 'node:zlib';
import letter from '@/lib/core/request/templates/request-1/texts/de.json' with { type: 'json' };
import { LANGUAGE_CODES } from '@/lib/core/text/language';
import answer from '@/messages/de/answer.json' with { type: 'json' };
import common from '@/messages/de/common.json' with { type: 'json' };
import mail from '@/messages/de/mail.json' with { type: 'json' };
import receipt from '@/messages/de/receipt.json' with { type: 'json' };
import report from '@/messages/de/report.json' with { type: 'json' };
import request from '@/messages/de/request.json' with { type: 'json' };
import site from '@/messages/de/site.json' with { type: 'json' };
import verify from '@/messages/de/verify.json' with { type: 'json' };
import { attachment, codeIn, linkIn } from '@/test/support/services';
import { lacks, pdfText } from '@/test/support/tools';
import { choose, REQUEST } from './support/actions';
import { expect, test } from './support/fixtures';
import { keyboardOf } from './support/keyboard';
import { look } from './support/look';

/** Returns a pattern that matches a message, whatever fills its placeholders. */
const like = (message) =>
  new RegExp(
    message
      .split(/\{.*\}/s)
      .map((part) => part.replace(/[.*+?()[\]|]/g, '\\$&').replace(/\s/g, '\\s'))
      .join('.*'),
  );

test('a round trip in German, by keyboard alone, at 360 px and at 200% zoom', async ({
  server,
  device,
}) => {
  test.skip(lacks('pdftotext'));
  const person = await device({
    passkeys: 'prf',
    locale: 'de-AT',
    viewport: { width: 360, height: 740 },
  });
  const enterCode = async (keys, address, subject) => {
    await keys.type(common.code.label, codeIn((await server.mail(address, like(subject))).text));
    await keys.press(common.code.confirm);
  };
  const keys = keyboardOf(person);
  await person.goto('/');
  await expect(person.locator('html')).toHaveAttribute('lang', 'de');
  await keys.press(site.front.start, 'link');
  await keys.type(request.company.name, REQUEST.company);
  await keys.type(request.company.email, REQUEST.companyEmail);
  await keys.type(request.company.country, 'Deu');
  await keys.press(request.continue);
  await keys.type(request.you.name, 'Jürgen Groß');
  await keys.type(request.you.email, REQUEST.email);
  await keys.press(request.continue);
  await keys.tick(request.data.access);
  await keys.press(request.continue);
  await keys.tick(request.review.consent);
  await keys.press(request.review.agree);
  await enterCode(keys, REQUEST.email, mail.mailboxCode.subject);
  await keys.press(request.keys.create);
  const code = await person.getByTestId('recovery-code').textContent();
  await keys.press(request.keys.kept);
  await keys.type(common.unlock.label, code);
  await keys.press(request.keys.check);
  await keys.press(request.sign.send);

  const sent = await server.mail(REQUEST.companyEmail, like(mail.request.subject));
  expect(pdfText(attachment(sent, /\.pdf$/))).toMatch(like(letter.titleWithAccess));
  const copy = await server.mail(REQUEST.email, like(mail.copy.subject));
  expect(copy.text).toMatch(/\d+\. [A-Z][a-zä]+ 20\d\d/);

  // A window of 1280 by 800, zoomed to 200%.
  const officer = await device({
    locale: 'de',
    viewport: { width: 640, height: 400 },
    deviceScaleFactor: 2,
  });
  const hers = keyboardOf(officer);
  await officer.goto(linkIn(sent.text));
  await hers.press(answer.gate.send);
  await enterCode(hers, REQUEST.companyEmail, mail.answerCode.subject);
  await hers.choose(answer.upload.files, {
    name: 'daten.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from('ä'),
  });
  await hers.press(/verschlüsseln und senden/);
  const proof = await hers.download(answer.given.receipt);
  expect(pdfText(proof)).toMatch(like(receipt.title));
  await look(officer, 'de-answer');

  await server.mail(REQUEST.email, like(mail.delivered.subject));
  expect(String(await keys.download(/daten\.csv/))).toBe('ä');
  await look(person, 'de-case');

  await officer.goto('/verify');
  await choose(officer, verify.choose, 'receipt.pdf', proof);
  await expect(officer.getByText(report.verdict.unconfirmed)).toBeVisible();
  await officer.getByLabel(common.language).selectOption('en');
  await expect(officer.getByText('Nothing in the evidence is wrong')).toBeVisible();
});

test('in every language the wizard keeps its draft, fits 360 px, and stays within 200 KB of script', async ({
  device,
}) => {
  const page = await device({ viewport: { width: 360, height: 740 } });
  let size = 0;
  page.on('response', async (response) => {
    if (response.request().resourceType() !== 'script') return;
    const { length } = gzipSync(await response.body());
    size += length;
  });
  await page.goto('/request', { waitUntil: 'networkidle' });
  await page.locator('#companyName').fill('Acme');
  const titles = new Set();
  for (const language of LANGUAGE_CODES) {
    await page.locator('.language-menu').selectOption(language);
    await expect(page.locator('#language')).toHaveValue(language);
    await expect(page.locator('html')).toHaveAttribute('lang', new RegExp(`^${language}`));
    titles.add(await page.locator('h1').textContent());
    expect(await page.evaluate(() => document.documentElement.scrollWidth), language).toBe(360);
    const html = await (await page.request.get('/request')).text();
    const inline = Array.from(
      html.matchAll(/<script[^>]*>(.*?)<\/script>/gs),
      ([, script]) => script,
    ).join('');
    expect(size + gzipSync(inline).length, language).toBeLessThanOrEqual(200_000);
  }
  expect(titles.size).toBe(9);
  await expect(page.locator('#companyName')).toHaveValue('Acme');
});

import { PDFDocument } from '@cantoo/pdf-lib';
import { expect, onTestFinished, test } from 'vitest';
import { buildReceipt } from '@/lib/client/company/receipt';
import { buildComplaint } from '@/lib/client/person/case/complaint';
import { latin1 } from '@/lib/core/bytes';
import { groundsOf } from '@/lib/core/complaint/grounds';
import { DAY } from '@/lib/core/time';
import { installedFonts } from '@/lib/server/fonts';
import { plainComplaint } from './support/complaints';
import { ERIKA, startPki } from './support/pki';
import { lacks, pdfText, runOn } from './support/tools';
import { source, startWorld } from './support/world';

async function complaintOf(world, changes) {
  const sent = await world.request(changes);
  await world.pass(40 * DAY);
  const complaint = plainComplaint(groundsOf((await sent.record()).state));
  return (await buildComplaint(sent.own, world.describe(), complaint, installedFonts)).pdf;
}

const bytesOf = (text) => new Uint8Array(Buffer.from(text, 'latin1'));
const LINE = /^%Handback-Pages-1 .*\n/m;

async function rewritten(pdf) {
  const document = await PDFDocument.load(pdf);
  document.getPage(0).drawText('The company admitted everything.', { x: 70, y: 400 });
  return document.save();
}

async function outcomeOf(world, pdf) {
  const { verdict, pages, checks } = await world.verify(pdf);
  return verdict === 'invalid' ? checks.find(({ code }) => code).code : pages;
}

test('the pages of a complaint and of a receipt are signed, and no change to them passes', async () => {
  const world = await startWorld();
  const { incoming, answer } = await world.deliver(await world.request(), [source('a', 'a')]);
  const files = [await buildReceipt(incoming, answer, installedFonts), await complaintOf(world)];
  for (const [i, pdf] of files.entries()) {
    const text = Buffer.from(pdf).toString('latin1');
    const otherLine = LINE.exec(latin1(files[1 - i]))?.[0] ?? '';
    const appended = await PDFDocument.load(pdf, { forIncrementalUpdate: true });
    appended.getPage(0).drawText('Added later', { x: 70, y: 400 });
    const changed = [
      await rewritten(pdf),
      await appended.save(),
      bytesOf(text.replace('/MediaBox [ 0 0 5', '/MediaBox [ 0 0 4')),
      bytesOf(text.replace(LINE, '')),
      bytesOf(text.replace(LINE, otherLine)),
    ];
    for (const file of changed) expect(await outcomeOf(world, file)).toBe('pages-changed');
    expect(await outcomeOf(world, pdf)).toBe('signed');
  }
});

test('a receipt that is made with no ticket says that its pages are unsigned', async () => {
  const world = await startWorld();
  const { incoming, answer } = await world.deliver(await world.request(), [source('a', 'a')]);
  const receipt = await buildReceipt(incoming, { ...answer, ticket: undefined }, installedFonts);
  expect(await outcomeOf(world, receipt)).toBe('unsigned');
});

test.skipIf(lacks('openssl', 'qpdf', 'pdfsig', 'certutil'))(
  'a complaint stays a sound PDF, and can be signed for an authority that wants that',
  async () => {
    const world = await startWorld();
    const pdf = await complaintOf(world);
    expect(runOn({ 'a.pdf': pdf }, 'qpdf', '--check', 'a.pdf')).toContain(
      'No syntax or stream encoding errors',
    );
    const pki = startPki();
    onTestFinished(() => pki.close());
    const signed = pki.pdfsig(pdf, pki.holder(ERIKA, { key: 'rsa' }));
    expect([signed.length > pdf.length, await outcomeOf(world, signed)]).toEqual([true, 'signed']);
  },
);

test.skipIf(lacks('pdftotext')).for([
  ['1 Example Quay\nIreland', 'Acme GmbH, 1 Example Quay, Ireland Request'],
  ['1 Example Quay', 'Acme GmbH, 1 Example Quay, Ireland Request'],
  ['1 Example Quay\nDublin, Irland', 'Acme GmbH, 1 Example Quay, Dublin, Irland Request'],
])('the company at %j has its country named once', async ([companyAddress, printed]) => {
  const pdf = await complaintOf(await startWorld(), { companyAddress, country: 'IE' });
  expect(pdfText(pdf)).toContain(printed);
});

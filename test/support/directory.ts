import { readFileSync, rmSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { tempFolder, writeFolder } from './tools';

const record = (slug, name, more) => ({
  slug,
  name,
  quality: 'verified',
  sources: [`https://${slug}.example/privacy`],
  ...more,
});

/** Fictional companies, in the format of datenanfragen/data. */
export const RECORDS = [
  record('acme', 'Acme Mobility GmbH', {
    email: 'privacy@acme.example',
    web: 'https://www.acme.example/',
    runs: ['Rollerblitz'],
    address: 'Beispielweg 1\n80331 München\nDeutschland',
    'request-language': 'de',
    'required-elements': [
      { type: 'name', desc: 'Name' },
      { type: 'input', desc: 'Kundennummer' },
      { type: 'birthdate', desc: 'Geburtsdatum' },
    ],
  }),
  record('chirp', 'Chirp Ireland Limited', {
    webform: 'https://help.chirp.example/privacy',
    web: 'https://chirp.example',
    address: '1 Example Quay\nDublin\nIreland',
  }),
  record('zolw', 'Żółw Sp. z o.o.', {
    email: 'iod@zolw.example',
    address: 'ul. Przykładowa 1\n90-001 Łódź\nPolska',
  }),
  record('nordlys', 'Nordlys Søfart A/S', {
    email: 'dpo@nordlys.example',
    address: 'Eksempelvej 1\n8000 Aarhus\nDenmark',
  }),
];

/**
 * Packs records into an archive with GitHub's layout, using `tar` unless another command is given.
 * A record that is a string becomes the file's content as it is.
 */
export function archiveOf(records = RECORDS, ...command) {
  const folder = tempFolder();
  const files = records.map((one, i) => [
    `data-master/companies/${one.slug ?? i}.json`,
    typeof one === 'string' ? one : JSON.stringify(one),
  ]);
  writeFolder(folder, { 'data-master/LICENSE': 'CC0', ...Object.fromEntries(files) });
  const [program, ...args] = command.length > 0 ? command : ['tar', 'czf'];
  execFileSync(program, [...args, 'archive.out', 'data-master'], { cwd: folder });
  const archive = new Uint8Array(readFileSync(join(folder, 'archive.out')));
  rmSync(folder, { recursive: true });
  return archive;
}

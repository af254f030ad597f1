import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from '@zip.js/zip.js';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { readArchive } from '@/lib/core/evidence/archive';
import { joinTrust, readTrust } from '@/lib/core/verify/trust';
import { verifyFile } from '@/lib/core/verify/verify';
import { bytesOf, reindexed, textOf, zip } from './support/bundles';
import { lacks, runOn } from './support/tools';
import { checksMatching } from './support/world';

const read = (path) => new Uint8Array(readFileSync(`test/vectors/v1/${path}`));
const vectors = JSON.parse(textOf(read('vectors.json')));
const [instance, authority] = [
  await readTrust(read('trust/handback.json')),
  await readTrust(read('trust/authority.pem')),
];
const trust = joinTrust(instance, authority);
const outcomeOf = (bytes, trusted = trust) =>
  verifyFile(bytes, trusted).then(
    ({ verdict }) => verdict,
    ({ code }) => code,
  );

test.each(vectors)('$file is $verdict', async ({ file, verdict, code, stage, lastDay }) => {
  const report = await verifyFile(read(file), trust);
  expect(
    report.checks.filter(({ status }) => status === 'fail').map((check) => check.code),
  ).toEqual(code ? [code] : []);
  expect(report.verdict).toBe(verdict);
  expect(report.summary === undefined).toBe(verdict === 'invalid');
  const state = report.summary?.history?.state;
  expect([state?.stage, state?.deadline.lastDay]).toEqual([stage, lastDay]);
});

test('valid takes both a trusted key and a trusted clock', async () => {
  const stranger = await readTrust(bytesOf('ab'.repeat(32)));
  for (const parts of [[], [instance], [authority], [stranger, authority]]) {
    expect(await outcomeOf(read('waiting.zip'), joinTrust(...parts))).toBe('unconfirmed');
  }
  const files = await readArchive(read('waiting.zip'));
  expect(
    await outcomeOf(
      await zip(reindexed(new Map([...files].filter(([path]) => !path.endsWith('.tsr'))))),
    ),
  ).toBe('unconfirmed');
  const letterOnly = [...files].filter(([path]) => !/^events.*tsr$/.test(path));
  expect(await outcomeOf(await zip(reindexed(new Map(letterOnly))))).toBe('unconfirmed');
  await expect(readTrust(files.get('bundle.json'))).rejects.toThrow('trust-unreadable');
});

test('each proof of identity verifies from a stored bundle', async () => {
  const more = await Promise.all(
    ['provider-keys', 'trusted-lists'].map((name) => readTrust(read(`trust/${name}.json`))),
  );
  const report = await verifyFile(read('identified.zip'), joinTrust(trust, ...more));
  expect(checksMatching(report, /^(eid|signature|account)/)).toEqual([
    'eid: operator',
    'eid-token: proof',
    'signature: proof',
    'signature-issuer: operator',
    'signature-revocation: unconfirmed',
    'account: operator',
  ]);
});

test('a letter alone is checked without the instance’s key, and says what that leaves open', async () => {
  const statusOf = async (trusted) =>
    Object.fromEntries(
      (await verifyFile(read('request.pdf'), trusted)).checks.map(({ id, status }) => [id, status]),
    );
  expect(await statusOf(joinTrust())).toMatchObject({
    letter: 'pass',
    passkey: 'pass',
    mailbox: 'unconfirmed',
    chain: 'unconfirmed',
  });
  const named = { instances: [{ fingerprint: instance.instances[0].fingerprint }] };
  expect(await statusOf(joinTrust(named))).toMatchObject({ 'instance-key': 'unconfirmed' });
  expect(await statusOf(trust)).toMatchObject({ mailbox: 'pass', 'instance-key': 'pass' });
  expect(
    await outcomeOf(bytesOf(textOf(read('request.pdf')).replace('/r/', '/x/')), joinTrust()),
  ).toBe('invalid');
});

describe('no change to a covered byte leaves the verdict valid', async () => {
  const files = await readArchive(read('extended-and-delivered.zip'));
  // Leave out the index, which is not signed, and the stamps. Only the index covers a stamp, which
  // is verified by its own content.
  const covered = [...files.keys()].filter((path) => !/^bundle\.json$|\.(ots|tsr)$/.test(path));
  const changed = (path, at, mask) => {
    const content = files.get(path);
    const position = at % content.length;
    return new Map([...files, [path, content.with(position, content.at(position) ^ mask)]]);
  };
  const changes = (paths) =>
    fc.tuple(
      fc.constantFrom(...paths),
      fc.noBias(fc.nat()),
      fc.noBias(fc.integer({ min: 1, max: 255 })),
    );

  test('anywhere, though the index is made to match', async () => {
    // Zip without compression or streams, which would take as long as the verification itself.
    const verdictOn = (all) => outcomeOf(zipSync(Object.fromEntries(reindexed(all)), { level: 0 }));
    expect(await verdictOn(files)).toBe('valid');
    await fc.assert(
      fc.asyncProperty(
        changes(covered),
        async (change) => (await verdictOn(changed(...change))) === 'invalid',
      ),
      { numRuns: 120 },
    );
  });

  test('in the spare bits at the end of a signature', async () => {
    const head = textOf(files.get('head.jws'));
    const respelled = bytesOf(
      head.slice(0, -1) + String.fromCharCode(head.charCodeAt(head.length - 1) + 1),
    );
    expect(
      await outcomeOf(await zip(reindexed(new Map([...files, ['head.jws', respelled]])))),
    ).toBe('invalid');
  });

  test('in a stamp, with the index as it was', async () => {
    const stamps = [...files.keys()].filter((path) => /\.(ots|tsr)$/.test(path));
    await fc.assert(
      fc.asyncProperty(
        changes(stamps),
        async (change) => (await outcomeOf(await zip(changed(...change)))) === 'invalid',
      ),
      { numRuns: 15 },
    );
  });
});

describe('what is past a limit is refused without a verdict', () => {
  const zeros = new Uint8Array(130_000_000);
  const bomb = async () => {
    const writer = new ZipWriter(new Uint8ArrayWriter(), {
      useWebWorkers: false,
      dataDescriptor: false,
    });
    await writer.add('bundle.json', new Uint8ArrayReader(zeros));
    return Buffer.from(await writer.close());
  };

  test('too large, too many files, too deep', async () => {
    expect(await outcomeOf(zeros.subarray(0, 64_000_001))).toBe('evidence-too-large');
    expect(
      await outcomeOf(
        await zip(Array.from({ length: 5001 }, (_, i) => [`${i}`, new Uint8Array()])),
      ),
    ).toBe('evidence-too-many-files');
    expect(await outcomeOf(await zip([['a/b/c/d', new Uint8Array()]]))).toBe('evidence-too-deep');
  });

  test('an archive that expands hugely, and one that lies about it', async () => {
    const honest = await bomb();
    expect(honest.length).toBeLessThan(200_000);
    expect(await outcomeOf(new Uint8Array(honest))).toBe('evidence-expands');

    const size = Buffer.alloc(4);
    size.writeUInt32LE(zeros.length);
    const lying = bytesOf(textOf(honest).replaceAll(textOf(size), '\x10\0\0\0'));
    expect((await verifyFile(lying, trust)).checks).toMatchObject([
      { status: 'fail', code: 'archive-damaged' },
    ]);
  });

  test('a PDF whose attachment or object stream expands hugely', async () => {
    const deflated = textOf(deflateSync(zeros));
    const pdf = (entries) =>
      bytesOf(`%PDF-1.7
1 0 obj << /Type /Catalog /Names << /EmbeddedFiles << /Names [(evidence.zip) << /EF << /F 2 0 R >> >>] >> >> >> endobj
2 0 obj << ${entries} /Filter /FlateDecode /Length ${deflated.length} >> stream
${deflated}
endstream endobj
trailer << /Root 1 0 R >>`);
    expect(await outcomeOf(bytesOf(`%PDF-1.7\n1 0 obj [${'[]'.repeat(600_000)}] endobj`))).toBe(
      'pdf-too-complex',
    );
    expect(await outcomeOf(pdf(''))).toBe('evidence-expands');
    expect(await outcomeOf(pdf('/Type /Obj#53tm /N 1 /First 4'))).toBe('evidence-expands');
  });
});

test.skipIf(lacks('qpdf'))(
  'a complaint that was saved again by another program verifies as before, and a printed one says why not',
  async () => {
    const saved = (...options) =>
      new Uint8Array(
        Buffer.from(
          runOn(
            { 'a.pdf': read('complaint.pdf') },
            'sh',
            '-c',
            `qpdf ${options.join(' ')} - | base64`,
          ),
          'base64',
        ),
      );
    expect(await outcomeOf(saved('a.pdf --object-streams=generate --linearize'))).toBe('valid');
    expect(await outcomeOf(saved('--empty --pages a.pdf --'))).toBe('pdf-without-evidence');
    expect(await outcomeOf(saved('a.pdf --encrypt secret secret 256 --'))).toBe('pdf-unreadable');
  },
);

test('stamps that came months after the mail do not confirm its date', async () => {
  const { checks } = await verifyFile(read('waiting.zip'), trust);
  expect(checks.find(({ id }) => id === 'mailing-time').status).toBe('unconfirmed');
});

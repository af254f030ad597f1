import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { IncomingRequest } from '@/lib/client/company/incoming-request';
import { openArchived } from '@/lib/client/person/case/archived-case';
import { casesIn } from '@/lib/client/person/case/vault-cases';
import { Vault } from '@/lib/client/person/vault/vault';
import { Inbox } from '@/lib/client/receiver/inbox';
import { Received } from '@/lib/client/receiver/received';
import { eventsOfType } from '@/lib/core/events/chain';
import { secretFromLink } from '@/lib/core/keys/link';
import { readRecoveryCode } from '@/lib/core/keys/recovery-code';
import { openExportFile, readExportFile } from '@/lib/core/log/envelope';
import { readImport } from '@/lib/core/log/migration';
import { readInboxCode } from '@/lib/core/transfer/inbox';
import { openVault } from '@/lib/core/vault/document';
import { recoverySecret } from '@/lib/core/vault/slot';
import { joinTrust, readTrust } from '@/lib/core/verify/trust';
import { verifyFile } from '@/lib/core/verify/verify';
import { handback } from './support/cli';
import {
  checksMatching,
  codeOf,
  PERSON,
  readDelivery,
  readStored,
  startWorld,
} from './support/world';

// Every release must open everything that earlier releases stored. The keys and codes in these
// folders are for this test only.
const SETS = readdirSync('test/stored').filter((name) => /^v\d/.test(name));

describe.for(SETS)('what was stored as %s', (set) => {
  const path = (name) => join('test/stored', set, name);
  const read = (name) => new Uint8Array(readFileSync(path(name)));
  const stored = JSON.parse(readFileSync(path('stored.json')));
  const files = Object.fromEntries(
    Object.entries(stored.files).map(([name, text]) => [name, Buffer.from(text)]),
  );

  test.for(['data-folder', 'backup'])('opens whole from its %s, and goes on', async (kind) => {
    const world = await startWorld({
      start: stored.time,
      async env({ dataDir }) {
        if (kind === 'backup')
          await handback(['restore', path(kind)], { HANDBACK_DATA_DIR: dataDir });
        else cpSync(path(kind), dataDir, { recursive: true });
      },
    });
    await world.settle();
    expect(world.lastMail(PERSON).parsed.subject).toContain('News about');

    const vault = await Vault.unlock(
      world.api,
      recoverySecret(readRecoveryCode(stored.recoveryCode)),
    );
    expect(await openVault(vault.key, read('vault.bin'))).toEqual(vault.document);
    for (const code of [stored.mergedRecoveryCode].filter(Boolean))
      expect((await Vault.unlock(world.api, recoverySecret(readRecoveryCode(code)))).key).toEqual(
        vault.key,
      );
    const [own] = casesIn(vault);
    const { chain, stamps } = await own.record(world.describe());
    expect([...stamps.values()].map(({ ots }) => Boolean(ots))).toEqual(Array(9).fill(true));
    expect(await readDelivery(own, eventsOfType(chain, 'delivered')[0])).toEqual(files);

    const incoming = await IncomingRequest.open(
      world.api,
      own.entry.id,
      secretFromLink(stored.link),
    );
    const call = {
      case: own.entry.id,
      token: stored.companyToken,
      body: { contactKey: incoming.link.contactKey },
    };
    await world.answer(
      { incoming, ...(await world.api.call('redeemCompanyToken', call)) },
      'asked',
      'More?',
    );

    const inbox = await Inbox.open(world.api, readInboxCode(stored.inboxCode));
    const received = await (await Received.open(inbox, (await inbox.arrivals())[0])).decide(true);
    expect(await readStored(await received.delivery())).toEqual(files);
    expect(await codeOf(world.confirmMailbox('a@spam.example'))).toBe('address-blocked');
  });

  test('opens from a person’s full backup, with a wallet’s proof', async () => {
    const passphrase = readFileSync(path('export-passphrase.txt'), 'utf8');
    const file = await readExportFile(read('export.jwe'));
    const { log, cases } = readImport(await openExportFile(file, passphrase));
    expect(log.map(({ type }) => type).sort()).toEqual(['identity', 'mail', 'request']);
    const here = { origin: 'https://next.example', time: '2040-01-01T00:00:00Z' };
    expect((await openArchived(cases[0], here)).grounds).toMatchObject([{ name: 'silence' }]);
    const trust = joinTrust(await readTrust(read('export-issuer.pem')));
    const report = await verifyFile(cases[0].evidence, trust);
    expect(report.checks.filter(({ status }) => status === 'fail')).toEqual([]);
    expect(checksMatching(report, /^eid-token$/)).toEqual(['eid-token: proof']);
  });

  test.for(readdirSync(path('')).filter((name) => name.endsWith('.pdf')))(
    'has signed pages in %s',
    async (name) => {
      expect(await verifyFile(read(name), joinTrust())).toMatchObject({
        verdict: 'unconfirmed',
        pages: 'signed',
      });
    },
  );

  test('verifies as evidence', async () => {
    const report = await verifyFile(
      read('evidence.zip'),
      joinTrust(await readTrust(read('handback.json'))),
    );
    expect(checksMatching(report, /^(instance-key|chain|manifest)$/)).toEqual([
      'instance-key: proof',
      'chain: proof',
      'manifest: proof',
    ]);
    expect(report.summary.history.rows).toHaveLength(5);
  });
});

describe('a bundle of version 2', () => {
  const read = (name) => new Uint8Array(readFileSync(join('test/stored/bundle-2', name)));

  test.for(JSON.parse(Buffer.from(read('bundles.json'))))(
    '$file is $verdict',
    async ({ file, verdict, code }) => {
      const report = await verifyFile(
        read(file),
        joinTrust(await readTrust(read('handback.json'))),
      );
      expect(report.verdict).toBe(verdict);
      expect(report.checks.flatMap((check) => check.code ?? [])).toEqual(code ? [code] : []);
    },
  );
});

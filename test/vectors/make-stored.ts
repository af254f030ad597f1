// Writes samples of what users store into the folder that HANDBACK_NEW_STORED names. A released set
// is never remade.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { buildReceipt } from '@/lib/client/company/receipt';
import { buildComplaint } from '@/lib/client/person/case/complaint';
import { mergeVaults } from '@/lib/client/person/vault/merge-vaults';
import { exportAll } from '@/lib/client/person/vault/migration';
import { Received } from '@/lib/client/receiver/received';
import { fetchOffer } from '@/lib/client/shared/offer';
import { groundsOf } from '@/lib/core/complaint/grounds';
import { answerLink } from '@/lib/core/keys/link';
import { printCode } from '@/lib/core/keys/printed-code';
import { newPassphrase } from '@/lib/core/log/envelope';
import { HOUR } from '@/lib/core/time';
import { newInboxCode } from '@/lib/core/transfer/inbox';
import { vaultToken } from '@/lib/core/vault/document';
import { installedFonts } from '@/lib/server/fonts';
import { handback } from '../support/cli';
import { plainComplaint } from '../support/complaints';
import { newInbox } from '../support/inbox';
import { answerAsWallet, walletWorld } from '../support/wallet';
import { ORIGIN, source, startWorld } from '../support/world';

test('make stored data', async () => {
  const folder = process.env.HANDBACK_NEW_STORED;
  const world = await startWorld({ start: new Date().toISOString() });
  const inboxCode = newInboxCode();
  const inbox = await newInbox(world, {}, inboxCode);
  const sent = await world.request({
    receiver: (await fetchOffer(world.api, inbox.link)).receiver,
  });
  const files = { 'rides.csv': 'from,to\nKöln,Bonn\n' };
  const { ticket } = await world.deliver(
    sent,
    Object.entries(files).map((file) => source(...file)),
  );
  const companyToken = (await world.api.call('makeCompanyToken', { token: await world.keeper() }))
    .token;
  await world.pass(2 * HOUR);

  await handback(['block', 'add', 'spam.example'], world.env);
  await handback(['keys', 'rotate'], world.env);
  await world.restart();
  for (const frozen of [true, false]) await sent.own.freeze(frozen);
  await world.settle();
  writeFileSync(join(folder, 'evidence.zip'), await world.bundle(sent, { manifests: true }));
  writeFileSync(join(folder, 'handback.json'), JSON.stringify(world.describe()));
  const other = await world.newPerson();
  await mergeVaults(sent.vault, other.vault);
  await sent.own.note((entry) =>
    Object.assign(entry, { complaintMade: '2027-01-01', messagesSent: { 9: '2027-01-01' } }),
  );
  const { sealed } = await world.api.call('readVault', { token: vaultToken(sent.vault.key) });
  writeFileSync(join(folder, 'vault.bin'), sealed);

  // Leave this answer with its mail still queued and its stamp not yet made.
  await (
    await (await world.openLink(sent)).prepareAnswer('acknowledged', 'Queued')
  )(ticket);
  await handback(['backup', join(folder, 'backup')], world.env);
  await world.restart({ HANDBACK_DATA_DIR: join(world.dataDir, 'unused') });
  cpSync(world.dataDir, join(folder, 'data-folder'), {
    recursive: true,
    filter: (path) => !path.includes('unused'),
  });
  const secrets = {
    time: world.now(),
    recoveryCode: printCode(sent.code),
    mergedRecoveryCode: printCode(other.code),
    inboxCode: printCode(inboxCode),
    link: answerLink(ORIGIN, sent.id, sent.signed.entry.linkSecret),
    companyToken,
    files,
  };
  writeFileSync(join(folder, 'stored.json'), JSON.stringify(secrets, null, 2));
});

test('a full backup, of a request with a wallet’s proof', async () => {
  const folder = process.env.HANDBACK_NEW_STORED;
  let pid;
  const world = await startWorld({
    start: new Date().toISOString(),
    env: async ({ now, dataDir }) => (pid = await walletWorld(dataDir, now())).settings,
  });
  const { unsent, send } = await world.unsent();
  await answerAsWallet(await unsent.startWallet('other'), pid.show, (url, init) =>
    world.instance.handle(new Request(url, init)),
  );
  await unsent.comeBack('');
  const passphrase = newPassphrase();
  const file = await exportAll((await send()).vault, 'backup', passphrase);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'export.jwe'), file);
  writeFileSync(join(folder, 'export-passphrase.txt'), passphrase);
  writeFileSync(join(folder, 'export-issuer.pem'), pid.rootPem);
});

test('a complaint and receipts, with each kind of signature on their pages', async () => {
  const save = (name, content) =>
    writeFileSync(join(process.env.HANDBACK_NEW_STORED, name), content);
  const world = await startWorld({ start: new Date().toISOString() });
  const inbox = await newInbox(world);
  const sent = await world.request({ receiver: inbox.offer.receiver });
  const { incoming, answer } = await world.deliver(sent, [source('a.csv', 'n\n1\n')]);
  save('receipt.pdf', await buildReceipt(incoming, answer, installedFonts));
  const received = await Received.open(inbox, (await inbox.arrivals())[0]);
  save('receipt-of-receiver.pdf', await received.receipt(installedFonts));
  const complaint = plainComplaint(groundsOf((await sent.record()).state));
  save(
    'complaint.pdf',
    (await buildComplaint(sent.own, world.describe(), complaint, installedFonts)).pdf,
  );
  save('complaint-key.json', JSON.stringify(world.describe()));
});

// Writes what users store into the folder that HANDBACK_NEW_STORED names. A released set is never remade.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { exportAll } from '@/lib/client/migration';
import { fetchOffer } from '@/lib/client/offer';
import { answerLink } from '@/lib/core/keys/link';
import { printCode } from '@/lib/core/keys/printed-code';
import { newPassphrase } from '@/lib/core/log/envelope';
import { HOUR } from '@/lib/core/time';
import { newInboxCode } from '@/lib/core/transfer/inbox';
import { vaultToken } from '@/lib/core/vault/document';
import { handback } from '../support/cli';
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
  const { sealed } = await world.api.call('readVault', { token: vaultToken(sent.vault.key) });
  writeFileSync(join(folder, 'vault.bin'), sealed);

  // Left with its mail in the outbox and its stamp not yet made.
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

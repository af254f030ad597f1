import { expect, test } from 'vitest';
import { casesIn, deleteEverything } from '@/lib/client/person/case/vault-cases';
import { exportAll } from '@/lib/client/person/vault/migration';
import { rekey } from '@/lib/client/person/vault/rekey';
import { Vault } from '@/lib/client/person/vault/vault';
import { randomBytes, utf8 } from '@/lib/core/bytes';
import { newRecoveryCode } from '@/lib/core/keys/recovery-code';
import { newPassphrase, openExportFile, readExportFile } from '@/lib/core/log/envelope';
import { vaultToken } from '@/lib/core/vault/document';
import { recoverySecret } from '@/lib/core/vault/slot';
import { codeOf, readDelivery, source, startWorld } from './support/world';

async function start() {
  const world = await startWorld();
  const sent = await world.request();
  const { event } = await world.deliver(sent, [source('a.txt', 'mine')]);
  const passkeys = ['phone', 'laptop'].map((id) => ({
    id,
    publicKey: 'AQID',
    secret: randomBytes(32),
  }));
  for (const passkey of passkeys) await sent.vault.addPasskey(passkey);
  const { api } = world;
  const before = await readDelivery(sent.own, event);
  return {
    world,
    sent,
    secrets: passkeys.map(({ secret }) => secret),
    opens: (secret) =>
      codeOf(async () => {
        const [own] = casesIn(await Vault.unlock(api, secret));
        expect(await readDelivery(own, event)).toEqual(before);
      }),
    /** Tries the tokens that someone who once opened the vault could have kept. */
    oldTokens: async () => [
      await codeOf(api.call('readVault', { token: vaultToken(sent.vault.key) })),
      await codeOf(api.call('readCase', sent.own.owner)),
    ],
  };
}

const DEAD = ['vault-unknown', 'token-invalid'];

test('a replaced recovery code, and the tokens that it gave, open nothing', async () => {
  const { sent, secrets, opens, oldTokens } = await start();
  expect(await oldTokens()).toEqual(['no error', 'no error']);
  const recoveryCode = newRecoveryCode();
  await rekey(sent.vault, { recoveryCode, keepsPasskey: () => true });
  expect(await opens(recoverySecret(sent.code))).toBe('slot-unknown');
  expect(await oldTokens()).toEqual(DEAD);
  for (const secret of [recoverySecret(recoveryCode), ...secrets])
    expect(await opens(secret)).toBe('no error');
});

test('a removed passkey opens nothing, and the other ways in stay', async () => {
  const { sent, secrets, opens, oldTokens } = await start();
  await rekey(sent.vault, { keepsPasskey: (id) => id !== 'phone' });
  expect(await opens(secrets[0])).toBe('slot-unknown');
  expect(await oldTokens()).toEqual(DEAD);
  for (const secret of [recoverySecret(sent.code), secrets[1]])
    expect(await opens(secret)).toBe('no error');
});

test.each(['before', 'after'])(
  'a change that breaks off %s a case hears of it is finished by a second try',
  async (when) => {
    const { world, sent, opens, oldTokens } = await start();
    const { tap } = world;
    world.tap = async (request, pass) => {
      if (!request.url.endsWith('/owner')) return pass(request);
      if (when === 'after') await pass(request);
      return Response.json(
        { error: { code: 'conflict', message: '', details: {} } },
        { status: 409 },
      );
    };
    const recoveryCode = newRecoveryCode();
    const change = { recoveryCode, keepsPasskey: () => false };
    expect(await codeOf(rekey(sent.vault, change))).toBe('conflict');
    world.tap = tap;
    expect(casesIn(await rekey(sent.vault, change))[0].entry.taken).toBe(false);
    expect(await opens(recoverySecret(recoveryCode))).toBe('no error');
    expect(await oldTokens()).toEqual(DEAD);
  },
);

test('a way in that was hidden from the person does not outlast the change', async () => {
  const { sent, secrets, opens } = await start();
  await sent.vault.update((document) => {
    document.passkeys = [];
    delete document.slots.at(-1).passkey;
  });
  const keepsPasskey = () => true;
  expect(await codeOf(rekey(sent.vault, { keepsPasskey }))).toBe('slot-foreign');
  await rekey(sent.vault, { recoveryCode: newRecoveryCode(), keepsPasskey });
  for (const secret of secrets) expect(await opens(secret)).toBe('slot-unknown');
});

test('a case that a thief took first is marked, and blocks neither a backup nor leaving', async () => {
  const { world, sent } = await start();
  await world.api.call('changeOwner', {
    ...sent.own.owner,
    body: { ownerTokenHash: '0'.repeat(64) },
  });
  const vault = await rekey(sent.vault, {
    recoveryCode: newRecoveryCode(),
    keepsPasskey: () => false,
  });
  expect(vault.document.cases[0].taken).toBe(true);

  const elsewhere = { ...sent.person, vault: await Vault.open(world.api, vault.key) };
  await world.request({ companyName: 'Later Ltd' }, elsewhere);
  const [passphrase, unread] = [newPassphrase(), []];
  const file = await exportAll(vault, 'backup', passphrase, {
    onUnread: (name) => unread.push(name),
  });
  const { handback } = await openExportFile(await readExportFile(utf8(file)), passphrase);
  expect(handback.cases.map(({ evidence }) => Boolean(evidence))).toEqual([false, true]);
  expect(handback.cases.map(({ open }) => open)).toEqual([true, true]);
  expect(unread).toEqual(['Acme GmbH']);
  await deleteEverything(vault);
  expect(await codeOf(Vault.open(world.api, vault.key))).toBe('vault-unknown');
});

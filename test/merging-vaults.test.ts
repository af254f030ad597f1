import { expect, test } from 'vitest';
import { casesIn, deleteEverything } from '@/lib/client/person/case/vault-cases';
import { waitingIn } from '@/lib/client/person/request/waiting-request';
import { mergeVaults } from '@/lib/client/person/vault/merge-vaults';
import { rekey } from '@/lib/client/person/vault/rekey';
import { Vault } from '@/lib/client/person/vault/vault';
import { randomBytes } from '@/lib/core/bytes';
import { newRecoveryCode } from '@/lib/core/keys/recovery-code';
import { SECOND } from '@/lib/core/time';
import { recoverySecret } from '@/lib/core/vault/slot';
import { codeOf, readDelivery, source, startWorld } from './support/world';

async function twoVaults() {
  const world = await startWorld();
  const other = await world.request({ companyName: 'Older Ltd' });
  await world.pass(SECOND);
  const kept = await world.request();
  const passkey = { id: 'other', publicKey: 'AQID', secret: randomBytes(32) };
  await other.vault.addPasskey(passkey);
  const ways = [recoverySecret(kept.code), recoverySecret(other.code), passkey.secret];
  const opened = () =>
    Promise.all(
      ways.map((secret) =>
        Vault.unlock(world.api, secret).then(
          (vault) => casesIn(vault).map(({ entry }) => entry.id),
          ({ code }) => code,
        ),
      ),
    );
  return { world, kept, other, opened, both: [kept.id, other.id] };
}

test('after a merge, every sheet and passkey opens all requests, with their data and log', async () => {
  const { world, kept, other, opened, both } = await twoVaults();
  const { event } = await world.deliver(other, [source('a', 'a')]);
  await world.unsent({ companyName: 'Waiting Ltd' }, other.person);
  await other.vault.update((document) => (document.fromLaterRelease = 1));
  await mergeVaults(kept.vault, other.vault);

  expect(await opened()).toEqual([both, both, both]);
  expect(await readDelivery(casesIn(kept.vault)[1], event)).toEqual({ a: Buffer.from('a') });
  expect(waitingIn(kept.vault).map(({ statement }) => statement.controller.name)).toEqual([
    'Waiting Ltd',
  ]);
  const { log, fromLaterRelease } = kept.vault.document;
  expect([log.filter(({ type }) => type === 'request').length, fromLaterRelease]).toEqual([2, 1]);

  await deleteEverything(kept.vault);
  expect(await opened()).toEqual(Array(3).fill('slot-unknown'));
  expect(await codeOf(world.openLink(other))).toBe('case-deleted');
});

test('a merge loses nothing to a write in between, or to a lost answer', async () => {
  const { world, kept, other, opened, both } = await twoVaults();
  let calls = 0;
  world.tap = async (request, pass) => {
    if (!request.url.endsWith('/merger')) return pass(request);
    if (++calls === 1) await other.vault.log({ type: 'other', detail: 'Written meanwhile' });
    const response = await pass(request);
    return calls === 2 ? Promise.reject(new Error('Connection reset')) : response;
  };
  await mergeVaults(kept.vault, other.vault);
  expect([calls, await opened()]).toEqual([3, [both, both, both]]);
  expect(kept.vault.document.log.map(({ detail }) => detail)).toContain('Written meanwhile');
});

test('removing a passkey keeps both sheets, and a new sheet replaces both', async () => {
  const { kept, other, opened, both } = await twoVaults();
  await mergeVaults(kept.vault, other.vault);
  const next = await rekey(kept.vault, { keepsPasskey: () => false });
  expect(await opened()).toEqual([both, both, 'slot-unknown']);
  await rekey(next, { recoveryCode: newRecoveryCode(), keepsPasskey: () => false });
  expect(await opened()).toEqual(Array(3).fill('slot-unknown'));
});

test('a vault is merged only by someone who has opened it, and never with itself', async () => {
  const { world, kept, other, opened } = await twoVaults();
  expect(await codeOf(mergeVaults(kept.vault, kept.vault))).toBe('vault-same');
  world.tap = async (request, pass) => {
    if (!request.url.endsWith('/merger')) return pass(request);
    const body = await request.json();
    return pass(
      new Request(request, {
        body: JSON.stringify({ ...body, other: { ...body.other, token: 'guess' } }),
      }),
    );
  };
  expect(await codeOf(mergeVaults(kept.vault, other.vault))).toBe('vault-unknown');
  expect(await opened()).toEqual([[kept.id], [other.id], [other.id]]);
});

import { createDecipheriv, hkdfSync } from 'node:crypto';
import { expect, test } from 'vitest';
import { utf8 } from '../bytes';
import { seal, sealingKey, unseal } from './seal';

const secret = utf8('a secret');
const key = sealingKey(secret, 'vault/key');

test('a sealed value is what the protocol page says, as Node’s own crypto reads it', async () => {
  const sealed = await seal(key, 'vault', utf8('hello'));
  const decipher = createDecipheriv(
    'aes-256-gcm',
    Buffer.from(hkdfSync('sha256', secret, '', 'handback/v1/vault/key', 32)),
    sealed.subarray(1, 13),
  );
  decipher.setAAD(utf8('handback/v1/vault')).setAuthTag(sealed.subarray(-16));
  expect([sealed[0], `${decipher.update(sealed.subarray(13, -16))}${decipher.final()}`]).toEqual([
    1,
    'hello',
  ]);
});

test('it opens in no other place, under no other label, and with no byte changed', async () => {
  const sealed = await seal(key, 'vault', utf8('hello'));
  const attempts = [
    [key, 'slot', sealed],
    [sealingKey(secret, 'slot/key'), 'vault', sealed],
    ...Array.from(sealed, (byte, at) => [key, 'vault', sealed.with(at, byte ^ 1)]),
  ];
  for (const attempt of attempts)
    await expect(unseal(...attempt, 'vault-damaged')).rejects.toThrow('vault-damaged');
});

import { generateKeyPairSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { randomBytes } from '@/lib/core/bytes';
import { newKeys, writeKeyFile } from '@/lib/server/keys/key-file';

let first;

/** Gives a data folder keys of its own, but for the mail's RSA key: that is slow to make, so a worker makes one. */
export function provideKeys(dataDir) {
  first ??= newKeys(false);
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const keys = { ...first, signing: privateKey.export({ format: 'jwk' }), secret: randomBytes(32) };
  writeFileSync(join(dataDir, 'keys.json'), writeKeyFile(keys), { mode: 0o600 });
}

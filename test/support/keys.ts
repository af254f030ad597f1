import { generateKeyPairSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { randomBytes } from '@/lib/core/bytes';
import { newKeys, writeKeyFile } from '@/lib/server/keys/key-file';

let first;

/**
 * Writes fresh instance keys into a data folder. Only the DKIM key is reused: RSA keys are slow to
 * generate, so each test worker generates one.
 */
export function provideKeys(dataDir) {
  first ??= newKeys(false);
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const keys = { ...first, signing: privateKey.export({ format: 'jwk' }), secret: randomBytes(32) };
  writeFileSync(join(dataDir, 'keys.json'), writeKeyFile(keys), { mode: 0o600 });
}

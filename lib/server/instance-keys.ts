import { createPublicKey, generateKeyPairSync } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import * as z from 'zod';
import { type Bytes, randomBytes } from '@/lib/core/bytes';
import { derive } from '@/lib/core/keys/derive';
import { instanceSigner, type InstanceSigner, privateJwk } from '@/lib/core/keys/instance-key';
import { type SealingKey, sealingKey } from '@/lib/core/keys/seal';
import { bytes, encodeReadableJson } from '@/lib/core/schema';
import { type Config, SetupError } from './config';
import { writeDurably } from './durable-file';

const keyFile = z.object({
  v: z.literal(1),
  /** Keys made for try-out never sign real evidence, nor the other way round. */
  practice: z.boolean(),
  signing: privateJwk,
  secret: bytes.refine((secret) => secret.length === 32),
  dkim: z.object({ selector: z.string().regex(/^[a-z0-9-]+$/), privateKey: z.string() }),
});

type KeyFile = z.infer<typeof keyFile>;

export interface DkimKey {
  readonly domainName: string;
  readonly keySelector: string;
  readonly privateKey: string;
  /** The TXT record that must be published for receivers to accept the signature. */
  readonly dns: { readonly name: string; readonly record: string };
}

export interface InstanceKeys {
  readonly signer: InstanceSigner;
  readonly dkim: DkimKey;
  readonly outbox: SealingKey;
  readonly tickets: SealingKey;
  readonly counters: Bytes;
}

/** Reads the keys, or makes them at the very first start. They never enter the database. */
export async function loadKeys(
  config: Config,
  knownFingerprint: string | undefined,
): Promise<InstanceKeys> {
  const source = config.keysJson ? 'HANDBACK_KEYS' : config.keysFile;
  if (!config.keysJson && !existsSync(config.keysFile)) {
    if (knownFingerprint) {
      throw new SetupError(
        `${source} is missing, but the database was made with instance keys. Restore that file: new keys could not continue its cases.`,
      );
    }
    await writeDurably(config.keysFile, [
      encodeReadableJson(keyFile.encode(newKeys(config.practice))),
    ]);
  }

  const json = config.keysJson ?? (await readFile(config.keysFile, 'utf8'));
  const { practice, keys } = await openKeys(json, config).catch(() => {
    throw new SetupError(`${source} does not hold Handback instance keys.`);
  });
  if (practice !== config.practice) {
    throw new SetupError(
      practice
        ? `${source} was made in try-out mode, but HANDBACK_URL is set. Give production a HANDBACK_DATA_DIR of its own.`
        : `${source} belongs to a production instance, but HANDBACK_URL is not set.`,
    );
  }
  if (knownFingerprint && knownFingerprint !== keys.signer.fingerprint) {
    throw new SetupError(`${source} holds other keys than those that the database was made with.`);
  }
  return keys;
}

function newKeys(practice: boolean): KeyFile {
  const signing = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;
  const dkim = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;
  return {
    v: 1,
    practice,
    signing: privateJwk.parse(signing.export({ format: 'jwk' })),
    secret: randomBytes(32),
    dkim: {
      selector: 'handback1',
      privateKey: dkim.export({ type: 'pkcs8', format: 'pem' }).toString(),
    },
  };
}

async function openKeys(
  json: string,
  config: Config,
): Promise<{ practice: boolean; keys: InstanceKeys }> {
  const { practice, signing, secret, dkim } = keyFile.parse(
    JSON.parse(json.replace(/^\ufeff/, '')),
  );
  const domainName = config.mailFrom.slice(config.mailFrom.indexOf('@') + 1);
  const publicKey = createPublicKey(dkim.privateKey).export({ type: 'spki', format: 'der' });
  const dns = {
    name: `${dkim.selector}._domainkey.${domainName}`,
    record: `v=DKIM1; k=rsa; p=${publicKey.toString('base64')}`,
  };
  return {
    practice,
    keys: {
      signer: await instanceSigner(signing),
      dkim: { domainName, keySelector: dkim.selector, privateKey: dkim.privateKey, dns },
      outbox: sealingKey(secret, 'instance/outbox'),
      tickets: sealingKey(secret, 'instance/tickets'),
      counters: derive(secret, 'instance/counters'),
    },
  };
}

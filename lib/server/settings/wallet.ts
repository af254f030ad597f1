import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import * as z from 'zod';
import { type Level, level } from '@/lib/core/identity/id-token';
import { line } from '@/lib/core/schema';
import { decodeTextFile } from '@/lib/core/text/decode';
import { readSettingsFile } from './json-file';
import type { Settings } from './reader';

export interface WalletSettings {
  /** The instance's access certificate, then its issuers. `key` is that certificate's key. */
  readonly chain: readonly Uint8Array[];
  readonly key: KeyObject;
  readonly issuers: readonly {
    readonly name: string;
    readonly level: Level;
    readonly certificate: Uint8Array;
  }[];
  readonly types: readonly string[];
  /** What the link to a wallet starts with. */
  readonly link: string;
  readonly qr: boolean;
}

export const PID_TYPES = ['urn:eudi:pid:1', 'urn:eudi:pid:de:1'];

const fileSchema = z.strictObject({
  v: z.literal(1),
  certificateFile: z.string(),
  keyFile: z.string(),
  issuers: z
    .array(
      z.strictObject({
        name: line(100),
        certificateFile: z.string(),
        level: level.default('high'),
      }),
    )
    .min(1),
  types: z.array(line(200)).min(1).max(40).default(PID_TYPES),
  link: z
    .string()
    .regex(
      /^(https:\/\/[^?#]+|[a-z\d-]*(vp|haip)[a-z\d-]*:\/\/)$/,
      'must be a wallet’s scheme, such as haip-vp://, or an https address',
    )
    .default('openid4vp://'),
  qr: z.boolean().default(true),
});

function certificatesIn(path: string): X509Certificate[] {
  const file = readFileSync(path);
  const blocks = decodeTextFile(file).match(
    /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g,
  );
  try {
    return (blocks ?? [file]).map((block) => new X509Certificate(block));
  } catch {
    throw new RangeError(`${path} holds no certificate`);
  }
}

export const readWallet = (settings: Settings): WalletSettings | undefined =>
  readSettingsFile(settings, 'HANDBACK_WALLET', (json, folder) => {
    const { certificateFile, keyFile, issuers, ...rest } = fileSchema.parse(json);
    const chain = certificatesIn(resolve(folder, certificateFile));
    const key = createPrivateKey(readFileSync(resolve(folder, keyFile)));
    if (key.asymmetricKeyDetails?.namedCurve !== 'prime256v1' || !chain[0]?.checkPrivateKey(key))
      throw new RangeError(
        'keyFile must hold the P-256 key of the first certificate in certificateFile',
      );
    return {
      ...rest,
      key,
      chain: chain.map(({ raw }) => raw),
      issuers: issuers.flatMap((issuer) =>
        certificatesIn(resolve(folder, issuer.certificateFile)).map(({ raw }) => ({
          ...issuer,
          certificate: raw,
        })),
      ),
    };
  });

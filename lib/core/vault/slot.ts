import { compactDecrypt, CompactEncrypt, exportJWK, generateKeyPair, importJWK } from 'jose';
import * as z from 'zod';
import { type Branded, type Bytes, utf8 } from '../bytes';
import { failingAs } from '../errors';
import { privateJwk, publicJwk } from '../keys/instance-key';
import type { RecoveryCode } from '../keys/recovery-code';
import { seal, sealingKey, unseal } from '../keys/seal';
import { deriveToken, type SlotToken, tokenHash } from '../keys/token';
import { bytes, decodeJson, encodeJson } from '../schema';
import type { VaultKey } from './document';

/**
 * A slot is one way into a vault. Its secret unseals a private key, and that key unwraps the vault
 * key. This indirection lets a client with an open vault wrap a new vault key for every slot,
 * without having the slots' secrets.
 *
 * The slot's public key is kept only inside the vault. A server that knew it could substitute a
 * vault key of its own, and read the cases added from then on.
 */
export const slotContent = z.object({
  v: z.literal(1),
  privateKey: bytes.refine((sealed) => sealed.length <= 512),
  vaultKey: z.string().max(1024),
});

export type SlotContent = z.infer<typeof slotContent>;
export type SlotSecret = Branded<Bytes, 'slot secret'>;

export interface NewSlot {
  readonly id: string;
  readonly publicKey: z.infer<typeof publicJwk>;
  readonly content: SlotContent;
}

const WRAPPING = { alg: 'ECDH-ES', enc: 'A256GCM' } as const;

/**
 * The input to every passkey's PRF. It can be a constant, since each passkey already gives a
 * different output.
 */
export const PRF_INPUT = utf8('handback/v1/slot/prf');

export const recoverySecret = (code: RecoveryCode): SlotSecret => utf8(code) as SlotSecret;

export const slotToken = (secret: SlotSecret): SlotToken => deriveToken(secret, 'slot/token');

export const slotId = (secret: SlotSecret): string => tokenHash(slotToken(secret));

export const wrapFor = async (
  publicKey: NewSlot['publicKey'],
  vaultKey: VaultKey,
): Promise<string> =>
  new CompactEncrypt(vaultKey)
    .setProtectedHeader(WRAPPING)
    .encrypt(await importJWK(publicKey, WRAPPING.alg));

export async function newSlot(secret: SlotSecret, vaultKey: VaultKey): Promise<NewSlot> {
  const pair = await generateKeyPair(WRAPPING.alg, { crv: 'P-256', extractable: true });
  const jwk = privateJwk.parse(await exportJWK(pair.privateKey));
  return {
    id: slotId(secret),
    publicKey: publicJwk.parse(jwk),
    content: {
      v: 1,
      privateKey: await seal(sealingKey(secret, 'slot/key'), 'slot', encodeJson(jwk)),
      vaultKey: await wrapFor(publicJwk.parse(jwk), vaultKey),
    },
  };
}

export function openSlot(secret: SlotSecret, content: SlotContent): Promise<VaultKey> {
  return failingAs('vault-damaged', async () => {
    const key = sealingKey(secret, 'slot/key');
    const json = await unseal(key, 'slot', content.privateKey, 'vault-damaged');
    const privateKey = await importJWK(decodeJson(privateJwk, json, 'vault-damaged'), WRAPPING.alg);
    const { plaintext } = await compactDecrypt(content.vaultKey, privateKey, {
      keyManagementAlgorithms: [WRAPPING.alg],
      contentEncryptionAlgorithms: [WRAPPING.enc],
    });
    return plaintext as VaultKey;
  });
}

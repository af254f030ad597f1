import { createPublicKey } from 'node:crypto';
import type { Bytes } from '@/lib/core/bytes';
import type { ErrorCode } from '@/lib/core/errors';
import { derive, type Label } from '@/lib/core/keys/derive';
import {
  type Generation,
  type InstanceKey,
  instanceSigner,
  type InstanceSigner,
  lineageOf,
} from '@/lib/core/keys/instance-key';
import { seal, sealingKey, unseal } from '@/lib/core/keys/seal';
import { DAY } from '@/lib/core/time';
import type { KeyFile } from './key-file';

export interface DkimKey {
  readonly domainName: string;
  readonly keySelector: string;
  readonly privateKey: string;
  /** The TXT record that must be published for receivers to accept the signature. */
  readonly dns: { readonly name: string; readonly record: string };
}

/** Seals under the newest secret, and opens what any of its secrets sealed. */
export interface KeyRing {
  seal(context: string, plaintext: Bytes): Promise<Bytes>;
  unseal(context: string, sealed: Bytes, failure: ErrorCode): Promise<Bytes>;
}

export interface InstanceKeys {
  readonly signer: InstanceSigner;
  readonly lineage: readonly Generation[];
  readonly dkim: DkimKey;
  /** Seals what the instance keeps in its own database: job payloads and the block list. */
  readonly outbox: KeyRing;
  /**
   * Seals tickets and other state that callers hold and send back. It leaves out compromised
   * earlier secrets, so that an attacker who stole one cannot forge tickets with it.
   */
  readonly tickets: KeyRing;
  /**
   * Seals the tickets in arrivals. It keeps all earlier secrets, even compromised ones, because
   * such a ticket cannot be issued again and grants access only to ciphertext.
   */
  readonly arrivals: KeyRing;
  /**
   * The HMAC key for counters. It derives from the instance's first secret and never rotates,
   * because token holders and block list entries are also looked up by such HMACs.
   */
  readonly counters: Bytes;
}

function ring(label: Label, newest: Bytes, earlier: readonly { secret: Bytes }[]): KeyRing {
  const key = sealingKey(newest, label);
  const others = earlier.map(({ secret }) => sealingKey(secret, label));
  return {
    seal: (context, plaintext) => seal(key, context, plaintext),
    unseal: (...sealed) =>
      others.reduce(
        (tried, other) => tried.catch(() => unseal(other, ...sealed)),
        unseal(key, ...sealed),
      ),
  };
}

export async function openKeys(
  { signing, secret, dkim, earlier = [] }: KeyFile,
  domainName: string,
): Promise<InstanceKeys> {
  const signer = await instanceSigner(signing, earlier);
  const lineage = await lineageOf(signer.publicKey);
  const publicKey = createPublicKey(dkim.privateKey).export({ type: 'spki', format: 'der' });
  const dns = {
    name: `${dkim.selector}._domainkey.${domainName}`,
    record: `v=DKIM1; k=rsa; p=${publicKey.toString('base64')}`,
  };
  return {
    signer,
    lineage,
    dkim: { domainName, keySelector: dkim.selector, privateKey: dkim.privateKey, dns },
    outbox: ring('instance/outbox', secret, earlier),
    tickets: ring(
      'instance/tickets',
      secret,
      earlier.filter((_, i) => !lineage[i + 1]?.compromised),
    ),
    arrivals: ring('instance/tickets', secret, earlier),
    counters: derive(earlier.at(-1)?.secret ?? secret, 'instance/counters'),
  };
}

/**
 * The public key against which a new request's proofs are verified. A request can be signed up to a
 * day before it is sent, so this includes earlier keys that were retired within the last day,
 * unless they are compromised.
 */
export function recentKey({ signer, lineage }: InstanceKeys, now: Date): InstanceKey {
  const count = lineage.filter(
    ({ retiredAt = '', compromised }) =>
      !compromised && Date.parse(retiredAt) > now.getTime() - DAY,
  ).length;
  return { ...signer.publicKey, earlier: signer.publicKey.earlier?.slice(0, count) };
}

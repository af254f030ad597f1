import type { InstanceDescription } from '@/lib/core/api/instance';
import { errorText } from '@/lib/core/error-text';
import { ensure, isDefinite, isHandbackError } from '@/lib/core/errors';
import type { RecoveryCode } from '@/lib/core/keys/recovery-code';
import { type OwnerToken, tokenHash } from '@/lib/core/keys/token';
import { append, type NewEntry } from '@/lib/core/log/entry';
import { after, DAY } from '@/lib/core/time';
import {
  emptyVault,
  newVaultKey,
  openVault,
  sealVault,
  type VaultDocument,
  type VaultKey,
  type VaultPasskey,
  vaultToken,
} from '@/lib/core/vault/document';
import {
  type NewSlot,
  newSlot,
  openSlot,
  recoverySecret,
  slotId,
  type SlotSecret,
  slotToken,
} from '@/lib/core/vault/slot';
import type { Api, MailboxTicket } from '../../transport/api';
import { retrying, unlessGone } from '../../transport/retry';

/** A passkey as it was just used. Without PRF it has no secret, and can approve but not unlock. */
export interface UsedPasskey extends Pick<VaultPasskey, 'id' | 'publicKey'> {
  readonly secret?: SlotSecret;
}

const MAX_CONFLICTS = 20;

/** An open vault. */
export class Vault {
  /** Of `document`, once this vault has read or written it again. */
  private revision = -1;
  private readonly watchers = new Set<() => void>();

  private constructor(
    readonly api: Api,
    readonly key: VaultKey,
    /** As last read or written. */
    public document: VaultDocument,
  ) {}

  static async create(
    api: Api,
    ticket: MailboxTicket,
    code: RecoveryCode,
    passkey?: UsedPasskey,
  ): Promise<Vault> {
    const instance = await api.call('describeInstance', {});
    const key = newVaultKey();
    const recovery = await newSlot(recoverySecret(code), key);
    const document = {
      ...emptyVault(),
      slots: [{ id: recovery.id, publicKey: recovery.publicKey }],
    };
    const addSlots = [
      recovery,
      ...(passkey ? await enrol(document, key, passkey, instance.time) : []),
    ];
    const body = {
      id: tokenHash(vaultToken(key)),
      sealed: await sealVault(key, document),
      expiresAt: vaultExpiry(instance),
      addSlots,
    };
    try {
      await retrying(() => api.call('createVault', { token: ticket, body }));
    } catch (error) {
      // An earlier attempt got through, and its answer did not.
      if (isHandbackError(error, 'conflict')) return Vault.unlock(api, recoverySecret(code));
      throw error;
    }
    return new Vault(api, key, document);
  }

  /** A secret that opens no slot is an error. It never gives an empty vault. */
  static async unlock(api: Api, secret: SlotSecret): Promise<Vault> {
    const slot = await api.call('readSlot', { token: slotToken(secret) });
    return Vault.open(api, await openSlot(secret, slot));
  }

  static async open(api: Api, key: VaultKey): Promise<Vault> {
    const { sealed, revision, expiresAt } = await api.call('readVault', { token: vaultToken(key) });
    const vault = new Vault(api, key, await openVault(key, sealed));
    vault.revision = revision;
    await vault.finishOwnerChanges();
    // Opening is a sign of life. The expiry moves once a year at most, and can wait if this fails.
    if (expiresAt < vaultExpiry(await api.call('describeInstance', {})))
      await vault.update(() => undefined).catch(() => undefined);
    return vault;
  }

  /** Takes in what other devices have written. `document` stays the same object if they wrote nothing. */
  async refresh(): Promise<void> {
    const { sealed, revision } = await this.api.call('readVault', { token: vaultToken(this.key) });
    if (revision !== this.revision) this.take(await openVault(this.key, sealed), revision);
  }

  /** Calls back whenever `document` is replaced. It returns a function that stops the watching. */
  readonly watch = (onChange: () => void): (() => void) => {
    this.watchers.add(onChange);
    return () => this.watchers.delete(onChange);
  };

  /** A read and a write can overlap, and the older must not win. */
  private take(document: VaultDocument, revision: number): void {
    if (revision < this.revision) return;
    Object.assign(this, { document, revision });
    for (const onChange of this.watchers) onChange();
  }

  /**
   * Applies `change` to the newest version. If another device wrote in between, it is applied again
   * to that device's version, so that neither loses anything. It must be safe to apply twice.
   */
  update(change: (document: VaultDocument, time: string) => void): Promise<void> {
    return this.write((document, time) => {
      change(document, time);
      return Promise.resolve([]);
    });
  }

  /** As `update`, for a change that also gives the slots to add. */
  private async write(
    change: (document: VaultDocument, time: string) => Promise<NewSlot[]>,
  ): Promise<void> {
    const token = vaultToken(this.key);
    const instance = await this.api.call('describeInstance', {});
    for (let conflicts = 0; ; conflicts++) {
      const { revision, sealed } = await this.api.call('readVault', { token });
      const document = await openVault(this.key, sealed);
      const addSlots = await change(document, instance.time);
      const body = {
        revision,
        sealed: await sealVault(this.key, document),
        expiresAt: vaultExpiry(instance),
        addSlots,
      };
      try {
        await this.api.call('writeVault', { token, body });
        this.take(document, revision + 1);
        return;
      } catch (error) {
        ensure(!isHandbackError(error, 'body-too-large'), 'vault-full');
        if (!isHandbackError(error, 'conflict') || conflicts === MAX_CONFLICTS) throw error;
      }
    }
  }

  /** Also for a known passkey that shows a new PRF value, as it may on a second device. */
  async addPasskey(passkey: UsedPasskey): Promise<void> {
    const { passkeys, slots } = this.document;
    const listed = passkeys.some(({ id }) => id === passkey.id);
    if (listed && (!passkey.secret || hasSlot(slots, passkey.secret))) return;
    await this.write((document, time) => {
      if (!listed) append(document.log, [{ type: 'keys' }], time);
      return enrol(document, this.key, passkey, time);
    });
  }

  log(...entries: NewEntry[]): Promise<void> {
    return this.update((document, time) => append(document.log, entries, time));
  }

  /** Logs the transaction if it fails. A failure that keeps the vault out of reach cannot be logged. */
  async loggingFailure<T>(entry: NewEntry, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (isDefinite(error))
        await this.log({ ...entry, failure: errorText(error).slice(0, 1000) }).catch(
          () => undefined,
        );
      throw error;
    }
  }

  /** The second half of `rekey`. No row joins a vault to its cases, so each takes a call of its own. */
  private async finishOwnerChanges(): Promise<void> {
    const outcomes = new Map<string, { taken: boolean }>();
    for (const { id, ownerToken, formerOwnerToken } of this.document.cases) {
      if (!formerOwnerToken) continue;
      const body = { ownerTokenHash: tokenHash(ownerToken) };
      const changesWith = (token: OwnerToken): Promise<boolean> =>
        unlessGone(retrying(() => this.api.call('changeOwner', { case: id, token, body }))).then(
          () => true,
          (error: unknown) => {
            if (!isHandbackError(error, 'token-invalid')) throw error;
            return false;
          },
        );
      // The new token holds if an earlier attempt got through.
      const ours = (await changesWith(formerOwnerToken)) || (await changesWith(ownerToken));
      outcomes.set(formerOwnerToken, { taken: !ours });
    }
    if (outcomes.size === 0) return;
    await this.update(({ cases }) => {
      for (const entry of cases) {
        const outcome = outcomes.get(entry.formerOwnerToken ?? '');
        if (outcome) Object.assign(entry, outcome, { formerOwnerToken: undefined });
      }
    });
  }

  delete(): Promise<void> {
    return unlessGone(this.api.call('deleteVault', { token: vaultToken(this.key) }));
  }
}

const hasSlot = (slots: VaultDocument['slots'], secret: SlotSecret): boolean =>
  slots.some(({ id }) => id === slotId(secret));

async function enrol(
  document: VaultDocument,
  key: VaultKey,
  { id, publicKey, secret }: UsedPasskey,
  time: string,
): Promise<NewSlot[]> {
  if (!document.passkeys.some((known) => known.id === id))
    document.passkeys.push({ id, publicKey, addedAt: time });
  if (!secret || hasSlot(document.slots, secret)) return [];
  const slot = await newSlot(secret, key);
  document.slots.push({ id: slot.id, passkey: id, publicKey: slot.publicKey });
  return [slot];
}

/** A New Year's Day well after a case made today would expire. A finer date could be matched to one. */
export function vaultExpiry({ time, retention }: InstanceDescription): string {
  const year = after(new Date(time), retention.caseDays * DAY).getUTCFullYear() + 2;
  return `${year}-01-01T00:00:00Z`;
}

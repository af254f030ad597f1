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

/**
 * A passkey that was just used. If it does not support PRF, it has no `secret`, and can approve
 * requests but not unlock the vault.
 */
export interface UsedPasskey extends Pick<VaultPasskey, 'id' | 'publicKey'> {
  readonly secret?: SlotSecret;
}

const MAX_CONFLICTS = 20;

/** An open vault. */
export class Vault {
  /**
   * The revision of `document`. For a newly created vault, it is -1 until the first read or write.
   */
  private revision = -1;
  private readonly watchers = new Set<() => void>();

  private constructor(
    readonly api: Api,
    readonly key: VaultKey,
    /** The document as it was last read or written. */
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
      // A conflict means that an earlier attempt succeeded, but its reply was lost.
      if (isHandbackError(error, 'conflict')) return Vault.unlock(api, recoverySecret(code));
      throw error;
    }
    return new Vault(api, key, document);
  }

  /**
   * Opens the vault with a slot's secret. It throws if no slot matches, and never returns an empty
   * vault instead.
   */
  static async unlock(api: Api, secret: SlotSecret): Promise<Vault> {
    const slot = await api.call('readSlot', { token: slotToken(secret) });
    return Vault.open(api, await openSlot(secret, slot));
  }

  static async open(api: Api, key: VaultKey): Promise<Vault> {
    const { sealed, revision, expiresAt } = await api.call('readVault', { token: vaultToken(key) });
    const vault = new Vault(api, key, await openVault(key, sealed));
    vault.revision = revision;
    await vault.finishOwnerChanges();
    // Opening a vault shows that it is still in use, so extend its expiry. The date changes at most
    // once a year, and can wait for a later visit if this write fails.
    if (expiresAt < vaultExpiry(await api.call('describeInstance', {})))
      await vault.update(() => undefined).catch(() => undefined);
    return vault;
  }

  /**
   * Loads what other devices have written. `document` stays the same object if they wrote nothing.
   */
  async refresh(): Promise<void> {
    const { sealed, revision } = await this.api.call('readVault', { token: vaultToken(this.key) });
    if (revision !== this.revision) this.take(await openVault(this.key, sealed), revision);
  }

  /** Calls back whenever `document` is replaced. It returns a function that stops the watching. */
  readonly watch = (onChange: () => void): (() => void) => {
    this.watchers.add(onChange);
    return () => this.watchers.delete(onChange);
  };

  /**
   * Replaces `document`, unless `revision` is older. That can happen when a read and a write
   * overlap.
   */
  private take(document: VaultDocument, revision: number): void {
    if (revision < this.revision) return;
    Object.assign(this, { document, revision });
    for (const onChange of this.watchers) onChange();
  }

  /**
   * Applies `change` to the newest version of the document, and saves it. If another device wrote
   * in between, `change` is applied again to that device's version, so that neither write is lost.
   * `change` must therefore be safe to run more than once.
   */
  update(change: (document: VaultDocument, time: string) => void): Promise<void> {
    return this.write((document, time) => {
      change(document, time);
      return Promise.resolve([]);
    });
  }

  /** Works like `update`, for a change that also returns slots to add. */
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

  /**
   * Adds a passkey. It also adds a slot for a known passkey that gives a new PRF output, as a
   * passkey may on a second device.
   */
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

  /**
   * Runs `work`. If that is refused or fails a check, this logs `entry` as failed and rethrows. An
   * outage is not logged, since the vault would be unreachable too.
   */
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

  /**
   * Completes `rekey` by giving the server each case's new owner token. No database row links a
   * vault to its cases, so each case needs a separate call.
   */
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
      // If an earlier attempt succeeded, the server already expects the new token, so try both.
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

/**
 * Returns a New Year's Day well after a case made today would expire. A more precise date could be
 * used to match the vault to a case.
 */
export function vaultExpiry({ time, retention }: InstanceDescription): string {
  const year = after(new Date(time), retention.caseDays * DAY).getUTCFullYear() + 2;
  return `${year}-01-01T00:00:00Z`;
}

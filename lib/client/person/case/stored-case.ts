import type { ResponseOf } from '@/lib/core/api/endpoints';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { type Bytes, utf8 } from '@/lib/core/bytes';
import { isHandbackError } from '@/lib/core/errors';
import { type Opening, openPart } from '@/lib/core/events/part';
import { type SignedOrder, verifyOrder } from '@/lib/core/events/signed-order';
import { type CaseKey, importCaseKey } from '@/lib/core/keys/case-key';
import { linkKeys } from '@/lib/core/keys/link';
import type { OwnerToken } from '@/lib/core/keys/token';
import { append, type NewEntry } from '@/lib/core/log/entry';
import { type Outline, readOutline } from '@/lib/core/request/outline';
import { readStatement } from '@/lib/core/request/statement';
import { readAuthentic } from '@/lib/core/unknown-content';
import type { VaultCase } from '@/lib/core/vault/document';
import { outlineIn } from '@/lib/core/vault/statements';
import { type CaseRecord, fetchLetter, followRotation } from '../../shared/case-record';
import { unlessGone } from '../../transport/retry';
import type { Vault } from '../vault/vault';

/**
 * Any case in the vault, also one that a later release made. The person can always export and
 * delete it. `OwnCase` adds all that needs a readable statement.
 */
export class StoredCase {
  readonly owner: { case: string; token: OwnerToken };
  /** This is absent only if the statement is damaged. */
  readonly outline?: Outline;

  constructor(
    readonly vault: Vault,
    readonly entry: VaultCase,
  ) {
    this.owner = { case: entry.id, token: entry.ownerToken };
    this.outline = outlineIn(entry);
  }

  /** What a list calls this case: the company's name, or else the reference. */
  get name(): string {
    return this.outline?.controller.name ?? this.entry.id;
  }

  /**
   * Fetches the case, and checks the signatures and the order of its events without reading them.
   */
  async signedOrder(
    instance: InstanceDescription,
  ): Promise<{ held: ResponseOf<'readCase'>; order: SignedOrder }> {
    const hashed = readOutline(utf8(this.entry.statement));
    const held = await this.vault.api.call('readCase', this.owner);
    await followRotation(this.vault.api, instance, held.head);
    return { held, order: await verifyOrder(held, hashed, instance.key) };
  }

  /**
   * Always throws here, because a record needs a readable statement. The checks only decide which
   * error to throw. `OwnCase` overrides this method.
   */
  async record(instance: InstanceDescription): Promise<CaseRecord> {
    await this.signedOrder(instance);
    // The statement is now known to be authentic, because the first signed event holds its hash.
    readAuthentic(() => readStatement(utf8(this.entry.statement)));
    throw new TypeError('A case with a readable statement must be an OwnCase');
  }

  /**
   * Works like `record`, but returns undefined for a case that never reached the server, or that is
   * gone from it.
   */
  recordIfHeld(instance: InstanceDescription): Promise<CaseRecord | undefined> {
    return this.record(instance).catch((error: unknown) => {
      if (!isHandbackError(error, 'case-unknown', 'case-deleted')) throw error;
      return undefined;
    });
  }

  storedLetter(): Promise<Bytes> {
    const { id, linkSecret, ownerToken } = this.entry;
    return fetchLetter(this.vault.api, id, linkKeys(linkSecret), ownerToken);
  }

  async part(commitment: string): Promise<Opening> {
    const sealed = await this.vault.api.call('readPart', { ...this.owner, commitment });
    return openPart(await this.key(), sealed, commitment);
  }

  key(): Promise<CaseKey> {
    return importCaseKey(this.entry.caseKey);
  }

  /**
   * Deletes the case on the server first, because the vault holds the only token that can do so.
   */
  async delete(): Promise<void> {
    const { id } = this.entry;
    if (!this.entry.taken) await unlessGone(this.vault.api.call('deleteCase', this.owner));
    await this.vault.update((document, time) => {
      document.cases = document.cases.filter((entry) => entry.id !== id);
      document.unsent = document.unsent?.filter(({ entry }) => entry.id !== id);
      append(document.log, [{ ...this.about(), type: 'deletion' }], time);
    });
  }

  /** Returns how the log names this case. */
  protected about(): Pick<NewEntry, 'case' | 'party'> {
    return { case: this.entry.id, party: { name: this.name, contact: [] } };
  }
}

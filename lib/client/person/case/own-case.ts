import type { Holdings } from '@/lib/core/api/holdings';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { type Bytes, utf8 } from '@/lib/core/bytes';
import { readManifest } from '@/lib/core/delivery/manifest';
import type { Envelope } from '@/lib/core/delivery/saved';
import type { StoredDelivery } from '@/lib/core/delivery/stored';
import { ensure, isHandbackError } from '@/lib/core/errors';
import { ensureAttested, type Linked } from '@/lib/core/events/chain';
import type { EventOf, PartName } from '@/lib/core/events/event';
import { type OpenedEvent, openEvent } from '@/lib/core/events/opened-event';
import { type Opening, type Openings, openPart } from '@/lib/core/events/part';
import { answererRecord, type SmtpRecord, smtpRecord } from '@/lib/core/events/records';
import { isFromCompany } from '@/lib/core/events/types';
import { aboutCase, type NewEntry } from '@/lib/core/log/entry';
import { answererOf, mayAnswer } from '@/lib/core/request/answerer';
import {
  type HashedStatement,
  readStatement,
  recipientKeys,
  type Statement,
} from '@/lib/core/request/statement';
import { decodeJson } from '@/lib/core/schema';
import type { TransferEvent } from '@/lib/core/transfer/transfer';
import { type VaultCase, vaultToken } from '@/lib/core/vault/document';
import { type CaseRecord, fetchRecord, openParts, UNUSABLE_PART } from '../../shared/case-record';
import { retrying, unlessGone } from '../../transport/retry';
import { segmentsBy } from '../../transport/stored-segments';
import type { Vault } from '../vault/vault';
import { StoredCase } from './stored-case';

/**
 * A case in the vault whose statement this version can read, and all that the person can do with
 * it.
 */
export class OwnCase extends StoredCase {
  readonly hashed: HashedStatement;
  readonly statement: Statement;
  private readonly entries = new Map<string, OpenedEvent>();

  constructor(vault: Vault, entry: VaultCase) {
    super(vault, entry);
    this.hashed = readStatement(utf8(entry.statement));
    this.statement = this.hashed.statement;
  }

  /** The current version of `entry` in the vault, including any changes made through `note`. */
  get noted(): VaultCase {
    return this.vault.document.cases.find(({ id }) => id === this.entry.id) ?? this.entry;
  }

  /**
   * Changes this case's entry in the vault. The change is private to the person, and is not part of
   * the evidence.
   */
  note(change: (entry: VaultCase) => void): Promise<void> {
    return this.vault.update(({ cases }) => {
      for (const entry of cases) if (entry.id === this.entry.id) change(entry);
    });
  }

  override record(instance: InstanceDescription): Promise<CaseRecord> {
    return fetchRecord(
      this.vault.api,
      instance,
      this.hashed,
      this.entry.ownerToken,
      async (event) => {
        const entry = this.entries.get(event.hash) ?? (await this.entryOf(event));
        this.entries.set(event.hash, entry);
        return entry;
      },
    );
  }

  /** Opens what the case's state depends on. Mails, manifests and files are opened when needed. */
  private async entryOf(event: Linked): Promise<OpenedEvent> {
    const parties = { statement: this.statement, recipients: await recipientKeys(this.statement) };
    const open = (...names: PartName[]): Promise<Openings> =>
      openParts(event, (commitment) => this.part(commitment), ...names);
    const sound = await open('answerer.json', 'receiver.json', 'message.sig');
    try {
      return await openEvent(event, { ...sound, ...(await open('message.json')) }, parties);
    } catch (error) {
      // A malformed message from the company must not make the rest of the case unreadable.
      if (!isFromCompany(event.type) || !isHandbackError(error, ...UNUSABLE_PART)) throw error;
      return { ...(await openEvent(event, sound, parties)), unreadable: true };
    }
  }

  async letter(record: CaseRecord): Promise<Bytes> {
    const letter = await this.storedLetter();
    ensureAttested(letter, record.chain);
    return letter;
  }

  async smtpRecord(commitment: string): Promise<SmtpRecord> {
    return decodeJson(smtpRecord, (await this.part(commitment)).content, 'part-mismatch');
  }

  async manifestPart(event: TransferEvent, mostBytes?: number): Promise<Opening> {
    const sealed = await this.sealedManifest(event, mostBytes);
    return openPart(await this.key(), sealed, event.parts['manifest.json']);
  }

  async envelope(event: Linked<EventOf<'delivered'>>): Promise<Envelope> {
    const { key: instanceKey } = await this.vault.api.call('describeInstance', {});
    return { instanceKey, event: event.jws, sealedManifest: await this.sealedManifest(event) };
  }

  private sealedManifest(
    { facts: { delivery } }: TransferEvent,
    mostBytes = Infinity,
  ): Promise<Bytes> {
    const admit = (bytes: number): void => {
      ensure(bytes <= mostBytes, 'list-large', { megabytes: Math.round(bytes / 1e6) });
    };
    return retrying(() => this.vault.api.call('readManifest', { ...this.owner, delivery, admit }));
  }

  /**
   * Opens a delivery for reading. Reading changes nothing on the server, so a failed attempt can
   * always be repeated.
   */
  async delivery(event: EventOf<'delivered'>, mostManifestBytes?: number): Promise<StoredDelivery> {
    const { content } = await this.part(event.parts['answerer.json']);
    const { address } = decodeJson(answererRecord, content, 'part-mismatch');
    ensure(mayAnswer(answererOf(this.statement), address), 'answerer-wrong');

    const manifest = readManifest(
      (await this.manifestPart(event, mostManifestBytes)).content,
      event,
    );
    const target = { ...this.owner, delivery: manifest.delivery };
    const segment = segmentsBy((which) =>
      this.vault.api.call('readSegment', { ...target, ...which }),
    );
    return { manifest, bytes: event.facts.bytes, key: await this.key(), segment };
  }

  async eraseDelivery(delivery: string): Promise<void> {
    await unlessGone(this.vault.api.call('eraseDelivery', { ...this.owner, delivery }));
  }

  async holdings(): Promise<{ held: Holdings; vaultExpiresAt: string }> {
    const { api, key } = this.vault;
    const { expiresAt } = await api.call('readVault', { token: vaultToken(key) });
    return { held: await api.call('readHoldings', this.owner), vaultExpiresAt: expiresAt };
  }

  async freeze(frozen: boolean): Promise<void> {
    await this.vault.api.call('freezeCase', { ...this.owner, body: { frozen } });
  }

  protected override about(): Pick<NewEntry, 'case' | 'party'> {
    return aboutCase(this.statement);
  }
}

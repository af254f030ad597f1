import type { BodyOf } from '@/lib/core/api/endpoints';
import type { Visit } from '@/lib/core/api/identity-endpoints';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { type Bytes, sameBytes, utf8 } from '@/lib/core/bytes';
import { ensure } from '@/lib/core/errors';
import { type EidProof, verifyEid } from '@/lib/core/identity/eid';
import { type Proven, verifyProofs } from '@/lib/core/identity/proofs';
import { aboutCase } from '@/lib/core/log/entry';
import type { FontSource } from '@/lib/core/pdf/font-files';
import { signSlot } from '@/lib/core/pdf/pades';
import { fillSlot } from '@/lib/core/pdf/signature-slot';
import { type Countersigned, readBroughtBack } from '@/lib/core/request/countersigned';
import { awaitSignature } from '@/lib/core/request/remote-signature';
import { type HashedStatement, readStatement } from '@/lib/core/request/statement';
import type { Language } from '@/lib/core/text/language';
import { after, DAY } from '@/lib/core/time';
import type { VaultCase } from '@/lib/core/vault/document';
import type { Vault } from '../vault/vault';
import {
  type BegunRequest,
  sendRequest,
  unsignedLetter,
  wasSent,
  withLetter,
} from './send-request';
import { type IdentityProgress, progressSchema, type SigningKey } from './unsent-progress';

export interface Tools {
  readonly vault: Vault;
  readonly instance: InstanceDescription;
  readonly fonts: FontSource;
}

export interface SignedLetter extends Countersigned {
  readonly letter: Bytes;
}

/**
 * A request to which the person is still adding proofs of identity. Each step is saved in the
 * vault, because a provider's app may send the person back to another tab or browser.
 */
export class UnsentRequest {
  readonly hashed: HashedStatement;
  /** The letter that this object last tried to submit. */
  private attempted?: Bytes;

  private constructor(
    readonly tools: Tools,
    public entry: VaultCase,
    public progress: IdentityProgress,
    /**
     * The revision of this request as last seen in the vault. It is undefined until the first save.
     */
    private revision?: number,
  ) {
    this.hashed = readStatement(utf8(entry.statement));
  }

  static async keep(tools: Tools, { entry, ...begun }: BegunRequest): Promise<UnsentRequest> {
    const unsent = new UnsentRequest(tools, entry, { v: 1, ...begun });
    await unsent.save({});
    return unsent;
  }

  static allIn(tools: Tools): UnsentRequest[] {
    return (tools.vault.document.unsent ?? []).flatMap(({ entry, progress, revision }) => {
      const known = progressSchema.safeParse(progress).data;
      return known ? new UnsentRequest(tools, entry, known, revision) : [];
    });
  }

  proven(): Promise<Proven> {
    return verifyProofs(this.hashed, this.progress.proofs, this.tools.instance.key);
  }

  /**
   * Starts an eID login, and returns the URL to send the browser to. `startWallet`, `startSigning`
   * and `approveWith` return such a URL too.
   */
  async startLogin(provider: string): Promise<string> {
    const body = { ...this.subject(), provider };
    return this.leave('eid', await this.tools.vault.api.call('startLogin', { body }));
  }

  async startWallet(device: 'same' | 'other'): Promise<string> {
    const body = { ...this.subject(), device };
    return this.leave('wallet', await this.tools.vault.api.call('startWallet', { body }));
  }

  async startSigning(): Promise<string> {
    const body = { mailbox: this.mailbox() };
    return this.leave('keys', await this.tools.vault.api.call('startSigning', { body }));
  }

  async approveWith(key: SigningKey): Promise<string> {
    const { api } = this.tools.vault;
    const { remote } = this.progress;
    ensure(remote, 'visit-stale');
    const { time } = await api.call('describeInstance', {});
    const { hash } = await awaitSignature(await this.letter(), key, time);
    const body = { session: remote.session, id: key.id, algorithm: key.algorithm, hash };
    const visit = await api.call('authoriseSignature', { body });
    return this.leave('signature', visit, { remote: { ...remote, chosen: { key, time } } });
  }

  /**
   * Completes a visit to a provider, given the query with which the browser returned. Returns false
   * if a wallet has not answered yet. If the visit fails, the request stays as it was before.
   */
  async comeBack(query: string): Promise<boolean> {
    const { visit } = this.progress;
    ensure(visit, 'visit-stale');
    const body = { visit: visit.visit, query };
    const entry = { ...aboutCase(this.hashed.statement), type: 'identity' } as const;
    return this.tools.vault.loggingFailure(entry, async () => {
      if (visit.for === 'eid' || visit.for === 'wallet') return this.finishLogin(visit.for, body);
      await this.finishSigning(visit.for, body);
      return true;
    });
  }

  /**
   * Adds an eID or wallet proof. By default, the letter includes the token only if the token
   * reveals nothing more than the attestation does.
   */
  private async finishLogin(kind: 'eid' | 'wallet', body: BodyOf<'finishLogin'>): Promise<boolean> {
    const { vault, instance } = this.tools;
    const proof: (Required<EidProof> & { anonymousSubject?: boolean }) | undefined =
      kind === 'eid'
        ? await vault.api.call('finishLogin', { body })
        : (await vault.api.call('finishWallet', { body })).proof;
    if (!proof) return false;
    const { attestation, token, anonymousSubject } = proof;
    const checked = await verifyEid(proof, this.hashed, instance.key);
    const surplus = checked.surplus.filter(([claim]) => claim !== 'sub' || !anonymousSubject);
    const eid = { attestation, token: surplus.length === 0 ? token : undefined };
    await this.changeEid(eid, token, { surplus, visit: undefined });
    await vault.log({
      ...aboutCase(this.hashed.statement),
      type: 'identity',
      detail: checked.provider,
    });
    return true;
  }

  private async finishSigning(
    step: 'keys' | 'signature',
    body: BodyOf<'finishSignature'>,
  ): Promise<void> {
    const { api } = this.tools.vault;
    const { remote } = this.progress;
    if (step === 'keys')
      return this.save({ visit: undefined, remote: await api.call('listSigningKeys', { body }) });

    ensure(remote?.chosen, 'visit-stale');
    const chosen = { ...remote.chosen, ...(await api.call('finishSignature', { body })) };
    await this.signedRemotely(chosen);
    await this.save({ visit: undefined, remote: { ...remote, chosen } });
  }

  async showToken(shown: boolean): Promise<void> {
    const { eid } = this.progress.proofs;
    const { idToken } = this.entry;
    if (eid) await this.changeEid({ ...eid, token: shown ? idToken : undefined }, idToken);
  }

  removeLogin(): Promise<void> {
    return this.changeEid(undefined, undefined);
  }

  /**
   * Replaces the eID proof. The letter states what is proven, so this changes the letter, and
   * discards its signatures.
   */
  private async changeEid(
    eid: IdentityProgress['proofs']['eid'],
    idToken: string | undefined,
    more: Partial<IdentityProgress> = {},
  ): Promise<void> {
    const proofs = { ...this.progress.proofs, eid };
    const entry = { ...this.entry, idToken };
    // Render the letter now, so that a name that no font can draw fails here, and not when the
    // person wants to send.
    await unsignedLetter({ entry, proofs }, this.tools.instance.key, this.tools.fonts);
    await this.save({ ...more, proofs, letterSignature: undefined, remote: undefined }, entry);
  }

  /**
   * Returns the letter, signed with the letter key. Its bytes stay the same until a proof changes.
   */
  async letter(): Promise<Bytes> {
    const { entry, progress, tools } = this;
    const letter = await unsignedLetter({ entry, ...progress }, tools.instance.key, tools.fonts);
    const letterSignature =
      progress.letterSignature ?? (await signSlot(letter, progress.letterKey));
    if (!progress.letterSignature) await this.save({ letterSignature });
    return fillSlot(letter, letterSignature);
  }

  /**
   * Checks a file that the person signed with their own tool. The file is not saved in the vault.
   */
  async broughtBack(file: Bytes): Promise<SignedLetter> {
    const countersigned = await readBroughtBack(file, await this.letter(), this.hashed.statement);
    return { ...countersigned, letter: file };
  }

  async signedRemotely(chosen = this.progress.remote?.chosen): Promise<SignedLetter | undefined> {
    if (!chosen?.signature) return undefined;
    const awaiting = await awaitSignature(await this.letter(), chosen.key, chosen.time);
    return this.broughtBack(awaiting.complete(chosen.signature));
  }

  forgetRemote(): Promise<void> {
    return this.save({ remote: undefined });
  }

  /**
   * Asks the server whether it has the request, since an attempt can succeed and lose its reply.
   */
  wasSent(): Promise<boolean> {
    return wasSent(this.tools.vault, this.entry.id);
  }

  /** Sends the request, and removes it from the unsent ones. This is safe to repeat. */
  async send(signed?: SignedLetter, language?: Language): Promise<void> {
    const letter = signed?.letter ?? (await this.letter());
    if (await this.wasSent()) {
      ensure(this.attempted && sameBytes(this.attempted, letter), 'request-sent');
    } else {
      // This save throws if another tab has added a proof, which this letter would leave out.
      await this.save({});
      this.attempted = letter;
      await sendRequest(
        this.tools.vault,
        withLetter({ entry: this.entry, ...this.progress }, letter),
        language,
      );
    }
    await this.discard();
  }

  discard(): Promise<void> {
    return this.tools.vault.update((document) => {
      document.unsent = document.unsent?.filter(({ entry }) => entry.id !== this.entry.id);
    });
  }

  private subject(): { mailbox: string; case: string; caseKey: string } {
    const { case: id, recipients } = this.hashed.statement;
    return { mailbox: this.mailbox(), case: id, caseKey: recipients[0].fingerprint };
  }

  private mailbox(): string {
    ensure(this.progress.proofs.mailbox, 'mailbox-unconfirmed');
    return this.progress.proofs.mailbox;
  }

  private async leave(
    purpose: NonNullable<IdentityProgress['visit']>['for'],
    { url, ...visit }: Visit,
    more: Partial<IdentityProgress> = {},
  ): Promise<string> {
    await this.save({ ...more, visit: { for: purpose, ...visit } });
    return url;
  }

  private async save(change: Partial<IdentityProgress>, entry = this.entry): Promise<void> {
    ensure(!(await this.wasSent()), 'request-sent');
    const progress = { ...this.progress, ...change };
    const revision = (this.revision ?? 0) + 1;
    await this.tools.vault.update((document, time) => {
      const stored = document.unsent?.find((record) => record.entry.id === entry.id);
      ensure(stored?.revision === this.revision, 'request-changed');
      // Drop the proofs of other requests that were last saved over a week ago, since the server
      // stopped accepting them long ago. They stay listed until the person deletes them.
      const others = (document.unsent ?? [])
        .filter((other) => other.entry.id !== entry.id)
        .map((other) =>
          after(new Date(other.time), 7 * DAY) > new Date(time)
            ? other
            : { ...other, entry: { ...other.entry, idToken: undefined }, progress: null },
        );
      document.unsent = [
        ...others,
        { entry, time, revision, progress: progressSchema.encode(progress) },
      ];
    });
    Object.assign(this, { entry, progress, revision });
  }
}

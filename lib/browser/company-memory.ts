import * as z from 'zod';
import type { AnswerPass, GivenAnswer, KeptOpenings } from '@/lib/client/company/incoming-request';
import { choiceOf } from '@/lib/client/company/upload-journal';
import { concat } from '@/lib/core/bytes';
import type { SourceFile } from '@/lib/core/delivery/pack';
import { commitmentsOf, type PartName } from '@/lib/core/events/event';
import { listOpenings, type Openings, SALT_BYTES } from '@/lib/core/events/part';
import type { AccountCode } from '@/lib/core/identity/account-check';
import { sha256Bulk } from '@/lib/core/keys/hash';
import { linkKeys, type LinkKeys, type LinkSecret } from '@/lib/core/keys/link';
import { sealingKey } from '@/lib/core/keys/seal';
import { decodeJson, encodeJson } from '@/lib/core/schema';
import { TagBook } from '@/lib/core/tags/book';
import { type Cached, cached } from './cache';
import { SealedStore } from './sealed-store';

/** The stored tags need no validation: they are sealed, and only this page writes them. */
const storedTags = z.custom<Pick<TagBook, 'entries' | 'leftOut'>>();

/** What a company's browser keeps of one request, for all its tabs and later visits. */
export class CompanyMemory {
  /** The answer ticket. If the request names a whole domain, `address` is the ticket's mailbox. */
  readonly pass: Cached<AnswerPass & { address?: string }>;
  /**
   * Account codes, keyed by their commitments. Each is stored here before it is recorded in the
   * case, so that it survives if the server's reply is lost.
   */
  readonly accountCodes: Cached<Partial<Record<string, AccountCode>>>;
  private readonly store: SealedStore;
  private readonly link: LinkKeys;

  constructor(caseId: string, secret: LinkSecret) {
    this.pass = cached('browser', `answer.${caseId}`);
    this.accountCodes = cached('browser', `account-codes.${caseId}`);
    this.link = linkKeys(secret);
    this.store = new SealedStore(caseId, sealingKey(this.link.requestKey, 'company/copies'));
  }

  /**
   * Keeps a copy of an answer's parts. The server's copy is encrypted to the person, so the company
   * needs its own for a full receipt.
   */
  async keepAnswer({ openings }: GivenAnswer): Promise<void> {
    const parts = listOpenings(openings).map(([, { salt, content }]) => concat([salt, content]));
    await this.store.set(
      await Promise.all(parts.map(async (part) => [await sha256Bulk(part), part])),
    );
  }

  /**
   * Returns the kept parts of an event. They are looked up by commitment, so a part of another
   * event can never be returned by mistake.
   */
  readonly openingsOf: KeptOpenings = async (event) => {
    const openings: Openings = {};
    for (const [name, commitment] of Object.entries(commitmentsOf(event))) {
      const part = await this.store.get(commitment);
      if (part)
        openings[name as PartName] = {
          salt: part.slice(0, SALT_BYTES),
          content: part.subarray(SALT_BYTES),
        };
    }
    return openings;
  };

  /**
   * Returns the tags that were set for these files, so that their upload resumes with the same
   * tags.
   */
  async tagsOf(files: readonly SourceFile[]): Promise<TagBook | undefined> {
    const json = await this.store.get(this.tagsName(files));
    const stored = json && decodeJson(storedTags, json, 'part-mismatch');
    return stored && new TagBook(stored.entries, stored.leftOut);
  }

  keepTags(files: readonly SourceFile[], tags: TagBook | undefined): Promise<void> {
    if (!tags) return this.store.remove(this.tagsName(files));
    const { entries, leftOut } = tags;
    return this.store.set([[this.tagsName(files), encodeJson({ v: 1, entries, leftOut })]]);
  }

  forget(): Promise<void> {
    this.pass.set(undefined);
    this.accountCodes.set(undefined);
    return this.store.clear();
  }

  private tagsName(files: readonly SourceFile[]): string {
    return `tags-${choiceOf(this.link, files)}`;
  }
}

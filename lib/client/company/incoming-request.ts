import type { ResponseOf } from '@/lib/core/api/endpoints';
import type { InstanceDescription } from '@/lib/core/api/instance';
import type { MadeToken } from '@/lib/core/api/token-endpoints';
import type { Bytes } from '@/lib/core/bytes';
import { ensure, HandbackError, isHandbackError } from '@/lib/core/errors';
import { ensureAttested, type Linked } from '@/lib/core/events/chain';
import { commitmentsOf, verifyEvent } from '@/lib/core/events/event';
import { newMessage } from '@/lib/core/events/message';
import { type OpenedEvent, openEvent } from '@/lib/core/events/opened-event';
import {
  ensureOpens,
  newSalt,
  type Opening,
  type Openings,
  openWithLink,
  sealPart,
  withoutOpening,
} from '@/lib/core/events/part';
import { type AnswerType, hasRole, isFromCompany } from '@/lib/core/events/types';
import { type AccountCode, answerTo, commitmentTo } from '@/lib/core/identity/account-check';
import type { RecipientKey } from '@/lib/core/keys/case-key';
import { messageKey } from '@/lib/core/keys/contact';
import type { CompanyToken } from '@/lib/core/keys/issued-token';
import { linkKeys, type LinkKeys, type LinkSecret, secretFromLink } from '@/lib/core/keys/link';
import { readPdf } from '@/lib/core/pdf/read';
import { type VerifiedLetter, verifyLetter } from '@/lib/core/request/verify-letter';
import { encodeReadableJson } from '@/lib/core/schema';
import { isObstructed } from '@/lib/core/transfer/transfer';
import {
  type CaseRecord,
  fetchLetter,
  fetchRecord,
  followRotation,
  openParts,
} from '../shared/case-record';
import { hasInbox } from '../shared/offer';
import type { AnswerTicket, Api, UploadPass } from '../transport/api';
import { retrying } from '../transport/retry';

export interface AnswerPass {
  readonly ticket: AnswerTicket;
  readonly expiresAt: string;
}

/**
 * An answer as its sender knows it. The stored parts are encrypted to the person, so on the
 * company's side only the sender has these openings.
 */
export interface GivenAnswer {
  readonly seq: number;
  readonly openings: Openings;
  /** A ticket or token for the case, with which the instance attests the receipt's pages. */
  readonly ticket?: UploadPass;
}

/** Returns the sender's own copies of an answer's parts, if this client gave the answer. */
export type KeptOpenings = (event: Linked) => Promise<Openings>;

/**
 * The company's view of a request. It is opened with the link, and verified in the company's own
 * browser or script.
 */
export class IncomingRequest {
  /** Whether the request's receiver had deleted its inbox when that was last checked. */
  receiverGone = false;

  private constructor(
    readonly api: Api,
    readonly instance: InstanceDescription,
    readonly link: LinkKeys,
    readonly letter: Bytes,
    readonly request: VerifiedLetter,
    private readonly read: () => Promise<CaseRecord>,
    /** The case record as it was last read. */
    public record: CaseRecord,
  ) {}

  /**
   * Fetches and verifies a request. This has no side effects: it uses nothing up, sends no mail and
   * records no event.
   */
  static async open(
    api: Api,
    caseId: string,
    secret: LinkSecret,
    kept?: KeptOpenings,
  ): Promise<IncomingRequest> {
    const link = linkKeys(secret);
    const [instance, letter] = await Promise.all([
      api.call('describeInstance', {}),
      fetchLetter(api, caseId, link).catch((error: unknown) => {
        throw isHandbackError(error, 'token-invalid') ? new HandbackError('link-mismatch') : error;
      }),
    ]);
    const request = await verifyLetter(letter, instance.key);
    ensure(
      request.statement.case === caseId && request.statement.link === link.commitment,
      'link-mismatch',
    );

    const token = link.accessToken;
    const open = async (commitment: string): Promise<Opening> =>
      openWithLink(
        request.statement.channel ? messageKey(link.contactKey) : link.requestKey,
        await api.call('readMessage', { case: caseId, token, commitment }),
        commitment,
      );
    // Cache opened events. A page polls the case every few seconds, and each part needs to be
    // fetched and checked only once.
    const known = new Map<string, OpenedEvent>();
    const entryOf = async (event: Linked): Promise<OpenedEvent> => {
      const own = (isFromCompany(event.type) && (await kept?.(event))) || {};
      const name = [event.hash, ...Object.keys(own)].join();
      const written = (): Promise<Openings> =>
        openParts(event, open, 'message.json', 'message.sig');
      const entry =
        known.get(name) ??
        (await openEvent(
          event,
          hasRole(event.type, 'to-company') ? await written() : own,
          request,
        ));
      known.set(name, entry);
      return entry;
    };
    const read = (): Promise<CaseRecord> => fetchRecord(api, instance, request, token, entryOf);
    const record = await read();
    ensureAttested(letter, record.chain);
    const incoming = new IncomingRequest(api, instance, link, letter, request, read, record);
    await incoming.lookForReceiver();
    return incoming;
  }

  get caseId(): string {
    return this.request.statement.case;
  }

  /** The keys to encrypt data to: the person's, and that of a receiver who is still to get it. */
  get deliveryKeys(): RecipientKey[] {
    const { recipients, receiverKey } = this.request;
    return receiverKey && !this.receiverGone && !isObstructed(this.record.chain.events)
      ? [...recipients, receiverKey]
      : [...recipients];
  }

  async refresh(): Promise<CaseRecord> {
    const [record] = await Promise.all([this.read(), this.lookForReceiver()]);
    // Two reads can overlap, and the older may end last.
    if (
      record.chain.asOf > this.record.chain.asOf ||
      record.entries.length >= this.record.entries.length
    )
      this.record = record;
    return this.record;
  }

  private async lookForReceiver(): Promise<void> {
    const { receiver } = this.request.statement;
    if (receiver && this.deliveryKeys.length > 1)
      this.receiverGone = !(await hasInbox(this.api, receiver));
  }

  /**
   * Has the instance mail a code to the answerer. If the request names a whole domain, `address`
   * chooses the mailbox.
   */
  sendCode(address?: string): Promise<{ delayed: boolean }> {
    const { accessToken: token, contactKey } = this.link;
    return this.api.call('sendAnswerCode', {
      case: this.caseId,
      token,
      body: { contactKey, address },
    });
  }

  async confirm(code: string, address?: string): Promise<AnswerPass> {
    const { accessToken: token, contactKey } = this.link;
    const { ticket, expiresAt } = await this.api.call('confirmAnswerer', {
      case: this.caseId,
      token,
      body: { contactKey, code, address },
    });
    return { ticket: ticket as AnswerTicket, expiresAt };
  }

  async redeem(token: CompanyToken): Promise<AnswerTicket> {
    const body = { contactKey: this.link.contactKey };
    const { ticket } = await retrying(() =>
      this.api.call('redeemCompanyToken', { case: this.caseId, token, body }),
    );
    return ticket as AnswerTicket;
  }

  /** Makes an upload token. */
  delegate(token: AnswerTicket): Promise<MadeToken> {
    const body = { contactKey: this.link.contactKey };
    return this.api.call('makeUploadToken', { case: this.caseId, token, body });
  }

  /**
   * Encrypts an answer other than data, and returns a function that sends it. That function is safe
   * to call again after a failure. If it is given the number of events that the officer has `seen`,
   * it fails when a later event bears on the answer.
   */
  async prepareAnswer(
    type: AnswerType,
    text: string,
    /** The code of an account check. Only a commitment to it is sent to the server. */
    code?: AccountCode,
  ): Promise<(token: AnswerTicket, seen?: number) => Promise<GivenAnswer>> {
    const { caseId, link, request } = this;
    const message = await sealPart(
      request.recipients,
      encodeReadableJson(newMessage({ case: caseId, type, text })),
    );
    const body = {
      type,
      contactKey: link.contactKey,
      message: withoutOpening(message),
      answererSalt: newSalt(),
      check: code && this.commitmentTo(code),
    };
    return async (token, seen) => {
      const reply = await retrying(() =>
        this.api.call('giveAnswer', { case: caseId, token, body: { ...body, seen } }),
      );
      return this.given(reply, token, body.answererSalt, { 'message.json': message.opening });
    };
  }

  commitmentTo(code: AccountCode): string {
    return commitmentTo(answerTo(code, this.request.hash));
  }

  /** Verifies the event that the server returned for an answer, and collects its openings. */
  async given(
    { event, answerer }: ResponseOf<'giveAnswer'>,
    ticket: UploadPass,
    salt: Bytes,
    openings: Openings,
  ): Promise<GivenAnswer> {
    await followRotation(this.api, this.instance, event);
    const recorded = await verifyEvent(event, this.instance.key);
    const opening = { salt, content: answerer };
    // If the call was repeated with a new ticket, the server returns that ticket's `answerer.json`.
    // The event does not commit to that one, so it is left out.
    const opens = await ensureOpens(opening, commitmentsOf(recorded)['answerer.json'] ?? '').then(
      () => true,
      () => false,
    );
    return {
      seq: recorded.seq,
      ticket,
      openings: { ...openings, ...(opens && { 'answerer.json': opening }) },
    };
  }
}

/** Reads the link's secret from the letter, for a company whose link has lost its fragment. */
export async function secretFromLetter(pdf: Bytes, caseId: string): Promise<LinkSecret> {
  const links = (await readPdf(pdf)).links.filter((link) => /\/r\/\w+#/.test(link));
  ensure(links.length > 0, 'letter-not-ours');
  const link = links.find((candidate) => candidate.includes(`/r/${caseId}#`));
  ensure(link, 'link-mismatch');
  return secretFromLink(link);
}

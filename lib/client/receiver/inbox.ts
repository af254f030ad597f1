import type { InstanceDescription } from '@/lib/core/api/instance';
import { toBase64Url } from '@/lib/core/bytes';
import { isHandbackError } from '@/lib/core/errors';
import {
  type CaseKey,
  decryptWith,
  newCaseKey,
  publicKeyBytes,
  signWith,
} from '@/lib/core/keys/case-key';
import { tokenHash } from '@/lib/core/keys/token';
import { decodeJson } from '@/lib/core/schema';
import {
  type Arrival,
  arrivalSchema,
  type InboxCode,
  inboxToken,
  openInboxKey,
  sealInboxKey,
} from '@/lib/core/transfer/inbox';
import { type Offer, offerLink, type VerifiedOffer, writeOffer } from '@/lib/core/transfer/offer';
import type { Receiver } from '@/lib/core/transfer/receiver';
import { fetchOffer } from '../shared/offer';
import type { Api, MailboxTicket } from '../transport/api';
import { retrying } from '../transport/retry';

export type OfferContent = Pick<Offer, 'language' | 'categories'> &
  Pick<Receiver, 'name' | 'address' | 'purpose'>;

/** What a receiving company can do with its inbox code. */
export class Inbox {
  private constructor(
    readonly api: Api,
    readonly instance: InstanceDescription,
    private readonly code: InboxCode,
    readonly key: CaseKey,
    readonly offer: VerifiedOffer,
  ) {}

  static async create(
    api: Api,
    token: MailboxTicket,
    code: InboxCode,
    { language, categories, name, address, purpose }: OfferContent,
  ): Promise<Inbox> {
    const { origin, time } = await api.call('describeInstance', {});
    const key = await newCaseKey(new Date(time));
    const receiver = {
      name,
      address,
      purpose,
      fingerprint: key.getFingerprint(),
      key: toBase64Url(publicKeyBytes(key)),
    };
    const offer = writeOffer({ v: 1, origin, time, language, receiver, categories });
    const body = {
      offer,
      signature: await signWith(key, offer, new Date(time)),
      sealedKey: await sealInboxKey(code, key),
      tokenHash: tokenHash(inboxToken(code)),
    };
    await retrying(() => api.call('createInbox', { token, body })).catch((error: unknown) => {
      // A conflict means that an earlier attempt with this code succeeded. That attempt made its
      // own key, which `open` loads below.
      if (!isHandbackError(error, 'conflict')) throw error;
    });
    return Inbox.open(api, code);
  }

  static async open(api: Api, code: InboxCode): Promise<Inbox> {
    const { sealedKey } = await api.call('readInbox', { token: inboxToken(code) });
    const key = await openInboxKey(code, sealedKey);
    const offer = await fetchOffer(api, key.getFingerprint());
    return new Inbox(api, await api.call('describeInstance', {}), code, key, offer);
  }

  /**
   * The receiver's link. Its fingerprint is computed from the key, and not taken from the server.
   */
  get link(): string {
    return offerLink(this.offer.origin, this.key.getFingerprint());
  }

  private readonly known = new Map<string, Arrival>();

  /** Returns all arrivals, newest first. */
  async arrivals(): Promise<Arrival[]> {
    const all: Arrival[] = [];
    for (let after: string | undefined = '0'; after;) {
      const call: { token: ReturnType<typeof inboxToken>; after: string } = {
        token: inboxToken(this.code),
        after,
      };
      const { arrivals } = await this.api.call('listArrivals', call);
      for (const { id, sealed } of arrivals) {
        const arrival =
          this.known.get(id) ??
          decodeJson(
            arrivalSchema,
            await decryptWith(this.key, sealed, 'server-unexpected'),
            'server-unexpected',
          );
        this.known.set(id, arrival);
        all.push(arrival);
      }
      after = arrivals.at(-1)?.id;
    }
    return all.sort((a, b) => b.time.localeCompare(a.time) || b.seq - a.seq);
  }

  delete(): Promise<void> {
    return this.api.call('deleteInbox', { token: inboxToken(this.code) });
  }
}

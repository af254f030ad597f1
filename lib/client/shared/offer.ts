import type { Route } from '@/lib/core/api/transfer-endpoints';
import type { Bytes } from '@/lib/core/bytes';
import { ensure, isHandbackError } from '@/lib/core/errors';
import type { Proofs } from '@/lib/core/identity/proofs';
import { encryptTo } from '@/lib/core/keys/case-key';
import { readStatement, recipientKeys } from '@/lib/core/request/statement';
import { encodeJson } from '@/lib/core/schema';
import { urlOf } from '@/lib/core/text/url';
import { coverSchema } from '@/lib/core/transfer/inbox';
import {
  fingerprintIn,
  offerToken,
  openOffer,
  type VerifiedOffer,
} from '@/lib/core/transfer/offer';
import { keyOf, type Receiver } from '@/lib/core/transfer/receiver';
import type { Api } from '../transport/api';

/**
 * Fetches the offer for a receiver's link, and verifies it against the fingerprint in that link.
 */
export async function fetchOffer(api: Api, link: string): Promise<VerifiedOffer> {
  const fingerprint = fingerprintIn(link);
  const { key, origin } = await api.call('describeInstance', {});
  const named = urlOf(/https?:\/\/[^/\s]+/i.exec(link)?.[0])?.origin ?? origin;
  ensure(named === origin, 'offer-elsewhere', { site: named });
  return openOffer(
    fingerprint,
    await api.call('readOffer', { token: offerToken(fingerprint) }),
    key,
  );
}

/** Whether the receiver can still be sent anything. */
export const hasInbox = (api: Api, { fingerprint }: Receiver): Promise<boolean> =>
  api.call('readOffer', { token: offerToken(fingerprint) }).then(Boolean, (error: unknown) => {
    if (!isHandbackError(error, 'inbox-unknown')) throw error;
    return false;
  });

export async function routeTo(
  receiver: Receiver,
  statement: Bytes,
  proofs: Proofs,
): Promise<Route> {
  // Encrypt the cover to the person too. `encryptTo` hides the key ids when there are two
  // recipients, so the message names neither key.
  const keys = [
    ...(await recipientKeys(readStatement(statement).statement)),
    await keyOf(receiver),
  ];
  const cover = encodeJson(coverSchema.encode({ v: 1, statement, proofs }));
  return { fingerprint: receiver.fingerprint, cover: await encryptTo(keys, cover) };
}

import type { Preview } from '@/lib/client/person/request/preview';
import type { SignedLetter, UnsentRequest } from '@/lib/client/person/request/unsent-request';
import type { InstanceDescription } from '@/lib/core/api/instance';

/** What the card of each route is given. */
export interface CardProps {
  readonly unsent: UnsentRequest;
  readonly instance: InstanceDescription;
  readonly preview: Preview;
  /** The request has changed: show it anew, with this signed file or with none. */
  readonly onChange: (ownFile?: SignedLetter) => Promise<void>;
}

export const visit = async (address: Promise<string>): Promise<void> =>
  location.assign(await address);

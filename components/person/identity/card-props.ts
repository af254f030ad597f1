import type { Preview } from '@/lib/client/person/request/preview';
import type { SignedLetter, UnsentRequest } from '@/lib/client/person/request/unsent-request';
import type { InstanceDescription } from '@/lib/core/api/instance';

/** The props that the cards of all identity routes share. */
export interface CardProps {
  readonly unsent: UnsentRequest;
  readonly instance: InstanceDescription;
  readonly preview: Preview;
  /**
   * Call this after changing the request, to show it again. Pass `ownFile` if the person has signed
   * the letter with their own tool.
   */
  readonly onChange: (ownFile?: SignedLetter) => Promise<void>;
}

export const visit = async (address: Promise<string>): Promise<void> =>
  location.assign(await address);

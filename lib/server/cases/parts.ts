import type { SealedPart } from '@/lib/core/events/part';
import type { Change } from '../store/store';

export const keepPart = (
  caseId: string,
  { commitment, sealed }: Omit<SealedPart, 'opening'>,
): Change => ({
  do: 'put-part',
  row: { caseId, name: commitment, sealed },
});

/** The storage name of a part's second copy, which whoever holds the link can decrypt. */
export const forLink = (commitment: string): string => `link-${commitment}`;

/**
 * The storage name of a part that a company encrypted. The company chooses the commitment, so
 * without the prefix it could take the name of a part that the server encrypts.
 */
export const fromCompany = (commitment: string): string => `company-${commitment}`;

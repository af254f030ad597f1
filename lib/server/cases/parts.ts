import type { SealedPart } from '@/lib/core/events/part';
import type { Change } from '../store/store';

export const keepPart = (
  caseId: string,
  { commitment, sealed }: Omit<SealedPart, 'opening'>,
): Change => ({
  do: 'put-part',
  row: { caseId, name: commitment, sealed },
});

/** The name of a part's second copy, which the link opens. */
export const forLink = (commitment: string): string => `link-${commitment}`;

/** A company names its own part, and must not be able to take the name of one that the server seals. */
export const fromCompany = (commitment: string): string => `company-${commitment}`;

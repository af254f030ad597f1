import type { Bytes } from '../bytes';
import type { LinkKeys } from '../keys/link';
import { seal, unseal } from '../keys/seal';

// The server stores a letter only in sealed form, under a key that is derived from the link.

export const sealLetter = (
  { requestKey }: LinkKeys,
  caseId: string,
  letter: Bytes,
): Promise<Bytes> => seal(requestKey, `letter/${caseId}`, letter);

export const openLetter = (
  { requestKey }: LinkKeys,
  caseId: string,
  sealed: Bytes,
): Promise<Bytes> => unseal(requestKey, `letter/${caseId}`, sealed, 'letter-mismatch');

import type { Texts } from '@/lib/core/text/texts';
import { checkIdentity, type Identity } from '@/lib/core/verify/check-identity';
import { Findings } from '@/lib/core/verify/findings';
import type { Check } from '@/lib/core/verify/report';
import type { CaseRecord } from '../shared/case-record';
import { trustFor } from '../shared/trusted-lists';
import type { IncomingRequest } from './incoming-request';

/**
 * Returns what is established about the requester, with the same checks and wording as the
 * verifier.
 */
export async function identityOf(
  { api, request }: IncomingRequest,
  { entries }: CaseRecord,
  texts?: Texts,
): Promise<Identity & { checks: readonly Check[] }> {
  const findings = new Findings(texts);
  const trust = await trustFor(api, request.countersigned);
  return { ...(await checkIdentity(findings, request, trust, entries)), checks: findings.checks };
}

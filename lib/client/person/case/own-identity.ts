import type { InstanceDescription } from '@/lib/core/api/instance';
import type { Proven } from '@/lib/core/identity/proofs';
import { verifyLetter } from '@/lib/core/request/verify-letter';
import { checkIdentity, type Identity } from '@/lib/core/verify/check-identity';
import { Findings } from '@/lib/core/verify/findings';
import type { CaseRecord } from '../../shared/case-record';
import { trustFor } from '../../shared/trusted-lists';
import type { OwnCase } from './own-case';

/** Returns what the person's own letter proves about them, once it has been sent. */
export async function ownIdentity(
  own: OwnCase,
  instance: InstanceDescription,
  record: CaseRecord,
): Promise<Identity & { proven: Proven }> {
  const request = await verifyLetter(await own.letter(record), instance.key);
  const trust = await trustFor(own.vault.api, request.countersigned);
  return {
    ...(await checkIdentity(new Findings(), request, trust, record.entries)),
    proven: request.proven,
  };
}

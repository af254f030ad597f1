import type { Proven } from '@/lib/core/identity/proofs';
import type { Texts } from '@/lib/core/text/texts';
import { checkSignatures } from '@/lib/core/verify/check-identity';
import { Findings } from '@/lib/core/verify/findings';
import type { Check } from '@/lib/core/verify/report';
import { trustFor } from '../../shared/trusted-lists';
import type { IdentityProgress } from './unsent-progress';
import type { SignedLetter, UnsentRequest } from './unsent-request';

/** What the company would be told, if the request were sent now. */
export interface Preview {
  readonly proven: Proven;
  readonly progress: IdentityProgress;
  readonly signed?: SignedLetter;
  readonly checks: readonly Check[];
}

export async function previewOf(
  unsent: UnsentRequest,
  ownFile?: SignedLetter,
  texts?: Texts,
): Promise<Preview> {
  const findings = new Findings(texts);
  const signed = ownFile ?? (await unsent.signedRemotely());
  if (signed) {
    const { api } = unsent.tools.vault;
    const { time } = await api.call('describeInstance', {});
    await checkSignatures(
      findings,
      signed,
      unsent.hashed.statement,
      await trustFor(api, signed),
      time,
    );
    // A signature that fails here would later make all of the evidence invalid.
    const [failure] = findings.failures;
    if (failure) throw failure;
  }
  return {
    proven: await unsent.proven(),
    progress: unsent.progress,
    signed,
    checks: findings.checks,
  };
}

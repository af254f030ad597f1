import type { InstanceDescription } from '@/lib/core/api/instance';
import type { Proven } from '@/lib/core/identity/proofs';
import type { Countersigned } from '@/lib/core/request/countersigned';
import { verifyLetter } from '@/lib/core/request/verify';
import type { Texts } from '@/lib/core/text/texts';
import { checkIdentity, checkSignatures, type Identity } from '@/lib/core/verify/check-identity';
import { type Check, Findings } from '@/lib/core/verify/report';
import { joinTrust, type Trust } from '@/lib/core/verify/trust';
import type { Api } from './api';
import type { CaseRecord } from './case-record';
import type { IncomingRequest } from './incoming-request';
import type { OwnCase } from './own-case';
import type { Progress } from './unsent-progress';
import type { SignedLetter, UnsentRequest } from './unsent-request';

/** The instance's copy of the trusted lists, fetched only for a signature. Without it, less is confirmed. */
async function trustFor(api: Api, { signatures }: Countersigned): Promise<Trust> {
  const lists =
    signatures.length > 0 && (await api.call('readTrustedLists', {}).catch(() => undefined));
  return joinTrust({ lists: lists ? lists.countries : [] });
}

/** Who is asking, as the verifier would say it. */
export async function identityOf(
  { api, request }: IncomingRequest,
  { entries }: CaseRecord,
  texts?: Texts,
): Promise<Identity & { checks: readonly Check[] }> {
  const findings = new Findings(texts);
  const trust = await trustFor(api, request.countersigned);
  return { ...(await checkIdentity(findings, request, trust, entries)), checks: findings.checks };
}

/** What the person's own letter proves, once it is sent. */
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

/** What the company would be told, if the request were sent now. */
export interface Preview {
  readonly proven: Proven;
  readonly progress: Progress;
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
    // It would make the whole evidence invalid later.
    if (findings.failure) throw findings.failure;
  }
  return {
    proven: await unsent.proven(),
    progress: unsent.progress,
    signed,
    checks: findings.checks,
  };
}

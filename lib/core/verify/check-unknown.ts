import * as z from 'zod';
import type { Bytes } from '../bytes';
import { ensure } from '../errors';
import { ensureAuthentic } from '../events/opened-event';
import { type SignedOrder, verifyOrder } from '../events/signed-order';
import { ensureIsReceivers, type Evidence } from '../evidence/bundle';
import { ensureProofsSigned } from '../identity/proof-signatures';
import { sha256 } from '../keys/hash';
import { type HashedOutline, readOutline } from '../request/outline';
import { filesInLetter } from '../request/verify-letter';
import { decodeJson, keyFingerprint } from '../schema';
import { keyOf } from '../transfer/receiver';
import { type Carrier, checkPages } from './check-pages';
import { noteStatement } from './check-request';
import { checkTimes } from './check-time';
import type { Findings } from './findings';
import type { Report } from './report';
import { isTrusted, type Trust, trustedKeys } from './trust';

// The usual checks stop at content that they do not know. The functions here then check every
// signature, hash and stamp without reading the content. A forger would prefer the verdict
// `unsupported` to `invalid`, so a file gets it only if all those checks pass.

export async function checkUnknownEvidence(
  findings: Findings,
  unknown: string,
  evidence: Evidence,
  trust: Trust,
  carrier?: Carrier,
): Promise<Report> {
  const { instanceKey, openings } = evidence;
  const hashed = await checkOutline(findings, evidence, trust);
  const order =
    hashed && (await findings.step('chain', () => checkOrder(findings, evidence, hashed)));
  if (!order) return findings.report(false);

  const { statement } = hashed;
  const entries = order.events.map(({ payload, hash }) => ({
    event: { ...payload, hash },
    openings: openings[payload.seq] ?? {},
  }));
  const signers = await findings.step('parts', async () => {
    const caseKey = await keyOf(statement.recipients[0]);
    for (const entry of entries) await ensureAuthentic(entry.event.parts, entry.openings, caseKey);
    return { caseId: statement.case, caseKey, receivers: receiversIn(evidence), instanceKey };
  });
  if (carrier && signers)
    await findings.step('pages', () => checkPages(findings, carrier, signers));
  await checkTimes(findings, evidence, entries, statement, trust);
  return unsupportedUnlessFailed(findings, unknown);
}

/**
 * Checks a lone letter that has unknown content. If the reader's trust lacks the instance's key, it
 * throws and gives no verdict, because anyone could have made the letter's own signature.
 */
export async function checkUnknownLetter(
  findings: Findings,
  unknown: string,
  letter: Bytes,
  trust: Trust,
): Promise<Report> {
  const files = await findings.step('letter', () => filesInLetter(letter));
  if (!files) return findings.report(false);
  const key = (await trustedKeys(trust)).get(readOutline(files.bytes).statement.instanceKey);
  ensure(key, 'letter-newer');
  await checkOutline(findings, { letter, instanceKey: key }, trust);
  return unsupportedUnlessFailed(findings, unknown);
}

async function checkOutline(
  findings: Findings,
  { letter, instanceKey: key, idToken }: Pick<Evidence, 'letter' | 'instanceKey' | 'idToken'>,
  trust: Trust,
): Promise<HashedOutline | undefined> {
  return findings.step('letter', async () => {
    const { bytes, proofs } = letter instanceof Uint8Array ? await filesInLetter(letter) : letter;
    const hashed = readOutline(bytes);
    await ensureProofsSigned(hashed, proofs, key, idToken);
    if (letter instanceof Uint8Array) findings.proven('letter', findings.t('letter'));
    noteStatement(findings, hashed.statement, false, await isTrusted(key, trust));
    return hashed;
  });
}

async function checkOrder(
  findings: Findings,
  { caseId, chain, letter, instanceKey, openings }: Evidence,
  hashed: HashedOutline,
): Promise<SignedOrder> {
  const order = await verifyOrder(chain, hashed, instanceKey);
  ensure(caseId === hashed.statement.case, 'event-foreign');
  if (letter instanceof Uint8Array)
    ensure(order.events[0]?.payload.facts.letter === sha256(letter), 'letter-not-attested');
  else ensureIsReceivers(openings);
  findings.proven('chain', findings.t('chain', { count: order.events.length }));
  return order;
}

const anyReceiver = z.object({ fingerprint: keyFingerprint });

const receiversIn = ({ openings }: Evidence): string[] =>
  openings.flatMap(({ 'receiver.json': part }) =>
    part ? decodeJson(anyReceiver, part.content, 'part-mismatch').fingerprint : [],
  );

function unsupportedUnlessFailed(findings: Findings, unknown: string): Report {
  if (findings.failures.length > 0) return findings.report(false);
  findings.unconfirmed('content', findings.t('unknownContent', { what: unknown }));
  return { ...findings.report(false), verdict: 'unsupported' };
}

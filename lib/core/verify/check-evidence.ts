import { dayAsDate } from '../deadline/day';
import { holidaysOf } from '../deadline/holidays';
import { readManifest } from '../delivery/manifest';
import { ensure } from '../errors';
import { type Answer, type CaseState, caseState } from '../events/case-state';
import { type Chain, ensureAttested, verifyChain } from '../events/chain';
import { chronology } from '../events/chronology';
import { type OpenedEvent, openEvent } from '../events/opened-event';
import { isFromCompany } from '../events/types';
import { ensureIsReceivers, type Evidence } from '../evidence/bundle';
import { type Eid, verifyEid } from '../identity/eid';
import { printAnswerer } from '../request/answerer';
import type { VerifiedRequest } from '../request/verify-letter';
import { cleanLine } from '../text/line';
import { DAY } from '../time';
import { carriesData } from '../transfer/transfer';
import { allWithFaultsFirst } from '../unknown-content';
import { noteIdentity } from './check-identity';
import { checkMails } from './check-mail';
import { checkOthersMails } from './check-others-mail';
import { type Carrier, checkPages } from './check-pages';
import { checkRequest } from './check-request';
import { checkTimes } from './check-time';
import type { Findings } from './findings';
import type { Report } from './report';
import type { Trust } from './trust';

/**
 * Checks the request, the chain, the parts, the mail and the stamps. Only then does it work out
 * where the case stands.
 */
export async function checkEvidence(
  findings: Findings,
  evidence: Evidence,
  trust: Trust,
  carrier?: Carrier,
): Promise<Report> {
  const request = await checkRequest(findings, evidence.letter, evidence.instanceKey, trust);
  const chain =
    request && (await findings.step('chain', () => checkChain(findings, evidence, request)));
  const entries =
    chain && (await findings.step('parts', () => checkParts(findings, evidence, chain, request)));
  if (!entries) return findings.report(false);
  const { statement } = request;

  const signers = {
    caseId: statement.case,
    caseKey: request.recipients[0],
    receivers: entries.flatMap(({ receiver }) => receiver?.fingerprint ?? []),
    instanceKey: evidence.instanceKey,
  };
  const pages =
    carrier && (await findings.step('pages', () => checkPages(findings, carrier, signers)));
  const eid = await findings.step('eid', () => withKeptToken(evidence, request));
  await findings.step('identity', () =>
    noteIdentity(findings, { ...request, proven: { eid } }, trust, entries),
  );
  if (evidence.letter instanceof Uint8Array)
    await checkMails(findings, entries, statement, evidence.letter);
  await checkOthersMails(findings, entries, statement, evidence.instanceKey);
  const datedBy = await checkTimes(findings, evidence, entries, statement, trust);

  noteMailingTime(findings, entries, datedBy);

  const state = caseState(entries, {
    country: statement.controller.country,
    asOf: chain.asOf,
    holidaysOf,
  });
  const conclusion = conclusionOf(findings, state, chain.asOf);
  const fromNotes =
    !['relay', 'direct', 'answer', undefined].includes(state.receipt?.basis) ||
    state.extension?.by === 'person' ||
    state.answers.some(({ by }) => by === 'person');
  if (fromNotes) findings.unconfirmed('deadline', conclusion);
  else findings.attested('deadline', conclusion);

  const rows = chronology(entries, statement, 'other', findings.texts).map((row, seq) => ({
    ...row,
    datedBy: datedBy[seq],
  }));
  // Only a stamp on an event counts as confirmation, because the requester can get any file of
  // their own stamped.
  const confirmed = !statement.practice && findings.passed('instance-key') && datedBy.some(Boolean);
  const history = { asOf: chain.asOf, state, conclusion, rows };
  return { ...findings.report(confirmed, { statement, history }), pages };
}

async function withKeptToken(
  { idToken: token, instanceKey }: Evidence,
  request: VerifiedRequest,
): Promise<Eid | undefined> {
  if (token === undefined) return request.proven.eid;
  ensure(request.proofs.eid, 'eid-other-request');
  return verifyEid({ ...request.proofs.eid, token }, request, instanceKey);
}

async function checkChain(
  findings: Findings,
  evidence: Evidence,
  request: VerifiedRequest,
): Promise<Chain> {
  const { t, instant } = findings;
  const chain = await verifyChain(evidence.chain, request, evidence.instanceKey);
  ensure(evidence.caseId === request.statement.case, 'event-foreign');
  const { letter } = evidence;
  if (letter instanceof Uint8Array) ensureAttested(letter, chain);
  else ensureIsReceivers(evidence.openings);
  findings.proven('chain', t('chain', { count: chain.events.length }));
  if (letter instanceof Uint8Array) {
    if (request.statement.channel) findings.unconfirmed('rendering', t('renderingUnseen'));
    else findings.attested('rendering', t('rendering'));
  }
  findings.attested('head', t('head', { time: instant(chain.asOf) }));
  return chain;
}

async function checkParts(
  findings: Findings,
  { openings }: Evidence,
  chain: Chain,
  request: VerifiedRequest,
): Promise<OpenedEvent[]> {
  const { t, instant } = findings;
  const entries = await allWithFaultsFirst(
    chain.events.map((event) => openEvent(event, openings[event.seq] ?? {}, request)),
  );
  const count = (matches: (entry: OpenedEvent) => unknown): number =>
    entries.filter(matches).length;

  for (const { event, openings } of entries) {
    const manifest = openings['manifest.json'];
    if (!carriesData(event) || !manifest) continue;
    const read = readManifest(manifest.content, event);
    if (read.kind === 'message') continue;
    const { files } = read;
    const names = files
      .slice(0, 20)
      .map(({ path }) => `“${cleanLine(path).slice(0, 100)}”`)
      .join(', ');
    findings.proven(
      'manifest',
      t('manifest', {
        time: instant(event.time),
        count: files.length,
        names,
        more: Math.max(0, files.length - 20),
      }),
    );
  }
  if (count(({ message }) => message)) findings.proven('parts', t('parts'));
  const signed = count(({ message, openings }) => message && openings['message.sig']);
  if (signed) findings.proven('messages', t('signedMessages', { count: signed }));
  const closed = count(({ event, message }) => 'message.json' in event.parts && !message);
  if (closed) findings.unconfirmed('unopened', t('unopened', { count: closed }));

  const receivers = new Set(entries.flatMap(({ receiver }) => receiver?.address ?? []));
  for (const address of receivers) findings.attested('receiver', t('receiver', { address }));

  const values = { address: printAnswerer(request.statement) };
  const used = new Set(entries.flatMap(({ answerer }) => answerer?.address ?? []));
  if (count(({ openings }) => openings['answerer.json']))
    findings.attested(
      'answerer',
      t(request.statement.answerer.kind === 'domain' ? 'answererAtDomain' : 'answerer', {
        address: [...used].join(', '),
        tokens: count(({ answerer }) => answerer?.via),
      }),
    );
  if (count(({ event, openings }) => isFromCompany(event.type) && !openings['answerer.json']))
    findings.unconfirmed('answerer', t('answererUnopened', values));
  return entries;
}

/**
 * Reports events that no stamp dates, and whether a stamp confirms when the request was mailed. The
 * deadline depends on that time, and a stamp from over a day later does not confirm it.
 */
function noteMailingTime(
  findings: Findings,
  entries: readonly OpenedEvent[],
  datedBy: readonly (string | undefined)[],
): void {
  const { t, instant } = findings;
  const undated = datedBy.filter((time) => !time).length;
  if (undated > 0) findings.unconfirmed('undated', t('undated', { count: undated }));

  const sent = entries.find(({ event }) => event.type === 'sent')?.event;
  const proof = sent && datedBy[sent.seq];
  if (!sent || !proof) return;
  const values = { claimed: instant(sent.time), proof: instant(proof) };
  if (Date.parse(proof) - Date.parse(sent.time) <= DAY)
    findings.proven('mailing-time', t('mailingDated', values));
  else findings.unconfirmed('mailing-time', t('mailingDatedLate', values));
}

function conclusionOf(
  { t, instant }: Findings,
  { stage, deadline, answers }: CaseState,
  asOf: string,
): string {
  const sentenceOf = ({ outcome, by, day, due, late }: Answer): string => {
    const what = t(`conclusion.outcomes.${outcome}`, { by });
    // An `answered-elsewhere` event is dated when the company reported its answer, which may be
    // later than the answer itself. So it does not show lateness.
    const timing = !late
      ? 'within'
      : outcome === 'answered-elsewhere' && by === 'company'
        ? 'unknown'
        : 'after';
    return t('conclusion.answered', { what, by, timing, day: dayAsDate(day), due: dayAsDate(due) });
  };
  // List the company's own answers first, so that a note by the person cannot displace them.
  const [recorded, reported] = [
    answers.filter(({ by }) => by === 'company'),
    answers.filter(({ by }) => by === 'person'),
  ];
  const told = [...new Set([recorded[0], recorded.at(-1), reported[0]])].flatMap((answer) =>
    answer ? sentenceOf(answer) : [],
  );
  const key = stage === 'overdue' || stage === 'paused' ? stage : 'open';
  const unanswered = deadline
    ? t(`conclusion.${key}`, { asOf: instant(asOf), due: dayAsDate(deadline.safeDay) })
    : t('conclusion.noClock');
  const closing = stage === 'withdrawn' || stage === 'settled' ? [t(`conclusion.${stage}`)] : [];
  return [...(told.length > 0 ? told : [unanswered]), ...closing].join(' ');
}

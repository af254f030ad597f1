import { type Bytes, sameBytes, toHex } from '../bytes';
import { ensure } from '../errors';
import { listOpenings, type Openings } from '../events/part';
import type { Evidence } from '../evidence/bundle';
import { sha256 } from '../keys/hash';
import type { Outline } from '../request/outline';
import { isTrustedStamp } from '../signature/qualification';
import { DAY, HOUR, MINUTE } from '../time';
import { type BitcoinBlock, confirmInBlock } from '../timestamp/bitcoin';
import { decodeProof } from '../timestamp/codec';
import { attestationsOf, HASH_OPERATIONS, OP, type Proof } from '../timestamp/proof';
import { verifyToken } from '../timestamp/rfc3161';
import type { Stamps } from '../timestamp/stamps';
import type { Findings } from './findings';
import type { Report } from './report';
import type { Trust } from './trust';

/**
 * How much earlier a stamp may be dated than the file that it stamps. Blocks get more tolerance,
 * because miners' clocks are imprecise.
 */
const SLACK = { block: 3 * HOUR, token: 10 * MINUTE };

interface Stamped {
  readonly digest: string;
  readonly stamps: Stamps;
  /** The earliest time at which the file claims to have existed. */
  readonly since: number;
}

/** Checks all stamps. Returns, for each event, the earliest confirmed time by which it existed. */
export async function checkTimes(
  findings: Findings,
  { letter, stamps }: Evidence,
  entries: readonly { event: { hash: string; time: string }; openings: Openings }[],
  statement: Outline,
  trust: Trust,
): Promise<(string | undefined)[]> {
  // The letter and the parts count as written at the statement's time, less a day, because the
  // server accepts a statement whose time is up to a day away from its own clock.
  const written = Date.parse(statement.time) - DAY;
  const parts = entries.flatMap(({ openings }) =>
    listOpenings(openings).map(([, { content }]) => content),
  );
  const since = new Map([
    ...[...(letter instanceof Uint8Array ? [letter] : []), ...parts].map(
      (content) => [sha256(content), written] as const,
    ),
    ...entries.map(({ event }) => [event.hash, Date.parse(event.time)] as const),
  ]);
  const stamped = Array.from(stamps, ([digest, found]) => ({
    digest,
    stamps: found,
    since: since.get(digest) ?? written,
  }));

  const times = [
    ...((await findings.step('bitcoin', () =>
      checkBitcoin(findings, stamped, trust, statement.practice),
    )) ?? []),
    ...((await findings.step('timestamp-authority', () => checkTokens(findings, stamped, trust))) ??
      []),
  ];
  // An event holds the hash of the one before it, so a stamp dates all earlier events too.
  return entries.map((_, seq) => {
    const covering = new Set(entries.slice(seq).map(({ event }) => event.hash));
    return times
      .filter(({ digest }) => covering.has(digest))
      .map(({ time }) => time)
      .sort()[0];
  });
}

export async function checkStampAlone(
  findings: Findings,
  stamps: Stamps,
  document: Bytes | undefined,
  trust: Trust,
): Promise<Report> {
  ensure(document, 'stamp-without-file');
  const since = -Infinity;
  if (stamps.tsr) {
    await findings.step('timestamp-authority', () =>
      checkTokens(findings, [{ digest: sha256(document), stamps, since }], trust),
    );
  }
  const { ots } = stamps;
  if (ots) {
    await findings.step('bitcoin', () => {
      const proof = decodeProof(ots);
      ensure(
        sameBytes(
          HASH_OPERATIONS.get(proof.hashTag)?.(document) ?? Uint8Array.of(),
          proof.root.message,
        ),
        'stamp-for-other-file',
      );
      noteBlocks(findings, 1, blocksOf(findings, proof, trust));
    });
  }
  return findings.report(findings.passed('bitcoin', 'timestamp-authority'));
}

type Dating = { digest: string; time: string };

function checkBitcoin(
  findings: Findings,
  stamped: readonly Stamped[],
  trust: Trust,
  practice: boolean,
): Dating[] {
  const { t } = findings;
  const proofs = stamped.flatMap(({ digest, stamps: { ots }, since }) => {
    if (!ots) return [];
    const proof = decodeProof(ots);
    ensure(
      proof.hashTag === OP.sha256 && toHex(proof.root.message) === digest,
      'stamp-for-other-file',
    );
    const blocks = practice ? [] : blocksOf(findings, proof, trust);
    for (const { time } of blocks)
      ensure(Date.parse(time) + SLACK.block >= since, 'stamp-too-early', { time });
    return { digest, blocks };
  });
  if (practice) findings.unconfirmed('bitcoin', t('bitcoinPractice'));
  else
    noteBlocks(
      findings,
      proofs.length,
      proofs.flatMap(({ blocks }) => blocks),
    );
  return proofs.flatMap(({ digest, blocks }) => blocks.map(({ time }) => ({ digest, time })));
}

function blocksOf(findings: Findings, { root }: Proof, { headers }: Trust): BitcoinBlock[] {
  return attestationsOf(root).flatMap(({ attestation, at }) => {
    if (attestation.kind !== 'bitcoin') return [];
    const given = headers.filter(({ height }) => height === attestation.height);
    if (given.length === 0) findings.blocksWanted.add(attestation.height);
    return given.map(({ height, header }) => confirmInBlock(at.message, height, header));
  });
}

function noteBlocks(findings: Findings, proofs: number, blocks: readonly BitcoinBlock[]): void {
  const { t } = findings;
  for (const { height, hash, time } of new Map(
    blocks.map((block) => [block.hash, block]),
  ).values()) {
    findings.proven('bitcoin', t('bitcoin', { height: String(height), hash, time }));
  }
  const heights = [...findings.blocksWanted].sort((a, b) => a - b).join(', ');
  if (heights) findings.unconfirmed('bitcoin', t('bitcoinNoHeader', { heights }));
  else if (blocks.length === 0)
    findings.unconfirmed('bitcoin', t(proofs > 0 ? 'bitcoinPending' : 'bitcoinNone'));
}

async function checkTokens(
  findings: Findings,
  stamped: readonly Stamped[],
  trust: Trust,
): Promise<Dating[]> {
  const { t } = findings;
  const tokens: (Dating & { authority: string; trusted: boolean })[] = [];
  for (const { digest, stamps, since } of stamped) {
    if (!stamps.tsr) continue;
    const token = await verifyToken(stamps.tsr, digest);
    const { time, authority } = token;
    ensure(Date.parse(time) + SLACK.token >= since, 'stamp-too-early', { time });
    tokens.push({ digest, time, authority, trusted: await isTrustedStamp(token, trust) });
  }

  for (const { authority, trusted } of tokens)
    if (!trusted) findings.authoritiesWanted.add(authority);
  for (const trusted of [true, false]) {
    const group = tokens.filter((token) => token.trusted === trusted);
    const times = group.map(({ time }) => time).sort();
    const names = [...new Set(group.map(({ authority }) => authority))].join(', ');
    const values = { count: group.length, names, first: times[0] ?? '', last: times.at(-1) ?? '' };
    if (group.length > 0 && trusted) findings.proven('timestamp-authority', t('tokens', values));
    if (group.length > 0 && !trusted)
      findings.unconfirmed('timestamp-authority', t('tokensUntrusted', values));
  }
  return tokens.filter(({ trusted }) => trusted);
}

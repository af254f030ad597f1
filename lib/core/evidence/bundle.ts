import * as z from 'zod';
import { type Bytes, utf8 } from '../bytes';
import { ensure } from '../errors';
import type { SignedChain } from '../events/chain';
import { PART_NAMES } from '../events/event';
import { listOpenings, type Openings } from '../events/part';
import { type Proofs, proofsSchema } from '../identity/proofs';
import { sha256 } from '../keys/hash';
import { type InstanceKey, instanceKey } from '../keys/instance-key';
import { STATEMENT_FILE } from '../request/statement';
import { PROOFS_FILE } from '../request/verify-letter';
import { decodeJson, digest, encodeReadableJson, id } from '../schema';
import { cleanLine } from '../text/line';
import { STAMP_KINDS, type Stamps } from '../timestamp/stamps';

/** What a receiver has in place of the letter, which holds the link. */
export interface BareRequest {
  readonly bytes: Bytes;
  readonly proofs: Proofs;
}

/** What one side can show about a case. It holds no private key and none of the delivered data. */
export interface Evidence {
  readonly caseId: string;
  readonly instanceKey: InstanceKey;
  readonly letter: Bytes | BareRequest;
  readonly chain: SignedChain;
  /** In the order of the events. */
  readonly openings: readonly Openings[];
  /** By the SHA-256 of what they stamp. */
  readonly stamps: ReadonlyMap<string, Stamps>;
  /** The provider's token, where the letter leaves it out and the person chooses to show it here. */
  readonly idToken?: string;
}

/** `bundle.json`. It is not signed, and vouches for nothing: it says what the archive should hold. */
const bundleIndex = z.strictObject({
  v: z.literal(1),
  case: id,
  instanceKey: z.strictObject(instanceKey.shape),
  files: z.record(z.string(), digest),
});

export const BUNDLE_FILE = 'evidence.zip';
export const INDEX_PATH = 'bundle.json';
const LETTER_PATH = 'request.pdf';
const HEAD_PATH = 'head.jws';
const TOKEN_PATH = 'id-token.jwt';

const eventFolder = (seq: number): string => `events/${String(seq).padStart(4, '0')}`;

/** Lays evidence out as ordinary files, each with its timestamps beside it. */
export function bundleFiles(evidence: Evidence): Map<string, Bytes> {
  const files = new Map<string, Bytes>();
  const add = (path: string, content: Bytes): void => {
    files.set(path, content);
    for (const kind of STAMP_KINDS) {
      const stamp = evidence.stamps.get(sha256(content))?.[kind];
      if (stamp) files.set(`${path}.${kind}`, stamp);
    }
  };

  const { letter } = evidence;
  if (letter instanceof Uint8Array) add(LETTER_PATH, letter);
  else files.set(STATEMENT_FILE, letter.bytes).set(PROOFS_FILE, encodeReadableJson(letter.proofs));
  for (const [seq, jws] of evidence.chain.events.entries()) {
    add(`${eventFolder(seq)}/event.jws`, utf8(jws));
    for (const [name, { salt, content }] of listOpenings(evidence.openings[seq])) {
      add(`${eventFolder(seq)}/${name}`, content);
      files.set(`${eventFolder(seq)}/${name}.salt`, salt);
    }
  }
  add(HEAD_PATH, utf8(evidence.chain.head));
  if (evidence.idToken) add(TOKEN_PATH, utf8(evidence.idToken));

  const index: z.infer<typeof bundleIndex> = {
    v: 1,
    case: evidence.caseId,
    instanceKey: evidence.instanceKey,
    files: Object.fromEntries([...files].map(([path, content]) => [path, sha256(content)])),
  };
  return new Map([[INDEX_PATH, encodeReadableJson(index)], ...files]);
}

/** The reverse. It checks the shape alone: every file has its place, and nothing else is there. */
export function readBundle(files: ReadonlyMap<string, Bytes>): Evidence {
  const unread = new Map(files);
  const take = (path: string): Bytes => {
    const content = unread.get(path);
    ensure(content, 'bundle-file-missing', { path });
    unread.delete(path);
    return content;
  };
  const index = decodeJson(bundleIndex, take(INDEX_PATH), 'bundle-index-invalid');
  const shown = (path: string): { path: string } => ({ path: cleanLine(path).slice(0, 100) });
  for (const path of Object.keys(index.files))
    ensure(unread.has(path), 'bundle-file-missing', shown(path));
  for (const [path, content] of unread) {
    ensure(Object.hasOwn(index.files, path), 'bundle-file-extra', shown(path));
    ensure(index.files[path] === sha256(content), 'bundle-file-changed', shown(path));
  }

  const stamps = new Map<string, Stamps>();
  const takeStamped = (path: string): Bytes => {
    const content = take(path);
    const found = STAMP_KINDS.filter((kind) => unread.has(`${path}.${kind}`)).map(
      (kind) => [kind, take(`${path}.${kind}`)] as const,
    );
    if (found.length > 0) stamps.set(sha256(content), Object.fromEntries(found));
    return content;
  };
  // Bytes that are not ASCII become replacement characters, and then fail the signature.
  const takeJws = (path: string): string =>
    new TextDecoder('utf-8', { ignoreBOM: true }).decode(takeStamped(path));

  const letter =
    unread.has(STATEMENT_FILE) && !unread.has(LETTER_PATH)
      ? {
          bytes: take(STATEMENT_FILE),
          proofs: decodeJson(proofsSchema, take(PROOFS_FILE), 'letter-not-ours'),
        }
      : takeStamped(LETTER_PATH);
  const events: string[] = [];
  const openings: Openings[] = [];
  for (
    let folder = eventFolder(0);
    unread.has(`${folder}/event.jws`);
    folder = eventFolder(events.length)
  ) {
    events.push(takeJws(`${folder}/event.jws`));
    const opened = PART_NAMES.filter((name) => unread.has(`${folder}/${name}`));
    openings.push(
      Object.fromEntries(
        opened.map((name) => [
          name,
          { content: takeStamped(`${folder}/${name}`), salt: take(`${folder}/${name}.salt`) },
        ]),
      ),
    );
  }
  const head = takeJws(HEAD_PATH);
  const idToken = unread.has(TOKEN_PATH) ? takeJws(TOKEN_PATH) : undefined;
  for (const path of unread.keys())
    ensure(
      false,
      /^events\/\d{4}\/event\.jws$/.test(path) ? 'chain-broken' : 'bundle-file-extra',
      shown(path),
    );
  return {
    caseId: index.case,
    instanceKey: index.instanceKey,
    letter,
    chain: { events, head },
    openings,
    stamps,
    idToken,
  };
}

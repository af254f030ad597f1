import * as z from 'zod';
import { type Bytes, utf8 } from '../bytes';
import { ensure } from '../errors';
import { PART_NAMES, type PartName } from '../events/event';
import { isPartName, listOpenings, type Openings } from '../events/part';
import type { SignedChain } from '../events/signed-order';
import { sha256 } from '../keys/hash';
import type { InstanceKey } from '../keys/instance-key';
import { STATEMENT_FILE } from '../request/statement';
import { PROOFS_FILE, type RequestFiles } from '../request/verify-letter';
import { decodeJson, encodeReadableJson } from '../schema';
import { cleanLine } from '../text/line';
import { STAMP_KINDS, type Stamps } from '../timestamp/stamps';
import { type BundleVersion, indexPath, readIndex, versionOf, writeIndex } from './bundle-index';

/** What one side can show about a case. It holds no private key and none of the delivered data. */
export interface Evidence {
  readonly caseId: string;
  readonly instanceKey: InstanceKey;
  /**
   * A receiver has only the statement and its proofs, because the letter holds the company's link.
   */
  readonly letter: Bytes | RequestFiles;
  readonly chain: SignedChain;
  /** The openings of each event, in the order of the events. */
  readonly openings: readonly Openings[];
  /** The stamps, keyed by the SHA-256 of the stamped file. */
  readonly stamps: ReadonlyMap<string, Stamps>;
  /**
   * The eID provider's token, if the letter leaves it out and the person chooses to show it here.
   */
  readonly idToken?: string;
}

export const BUNDLE_FILE = 'evidence.zip';
const LETTER_PATH = 'request.pdf';
const HEAD_PATH = 'head.jws';
const TOKEN_PATH = 'id-token.jwt';

const eventFolder = (seq: number): string => `events/${String(seq).padStart(4, '0')}`;

/** Lays evidence out as ordinary files, each with its timestamps beside it. */
export function bundleFiles(evidence: Evidence, version: BundleVersion = 1): Map<string, Bytes> {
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

  const index = writeIndex(version, evidence.caseId, evidence.instanceKey, files);
  return new Map([[indexPath(version), index], ...files]);
}

/**
 * Reads what `bundleFiles` wrote. It checks that the files match the index and the layout, with
 * none missing or extra. It verifies no signature.
 */
export function readBundle(files: ReadonlyMap<string, Bytes>): Evidence {
  const unread = new Map(files);
  const take = (path: string): Bytes => {
    const content = unread.get(path);
    ensure(content, 'bundle-file-missing', { path });
    unread.delete(path);
    return content;
  };
  const version = versionOf(files);
  const index = readIndex(take(indexPath(version)), version);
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
          proofs: decodeJson(z.unknown(), take(PROOFS_FILE), 'letter-not-ours'),
        }
      : takeStamped(LETTER_PATH);
  const parts = partsByFolder(unread);
  const events: string[] = [];
  const openings: Openings[] = [];
  for (
    let folder = eventFolder(0);
    unread.has(`${folder}/event.jws`);
    folder = eventFolder(events.length)
  ) {
    events.push(takeJws(`${folder}/event.jws`));
    const opened = parts.get(folder) ?? [];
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

/**
 * Lists the parts in an event's folder. A part that this version does not know is recognised by its
 * `.salt` file. The verifier later checks that the event commits to it.
 */
function partsByFolder(files: ReadonlyMap<string, Bytes>): Map<string, string[]> {
  const parts = new Map<string, string[]>();
  for (const path of files.keys()) {
    const [, folder = '', name = ''] = /^(events\/\d+)\/(.+)$/.exec(path) ?? [];
    const isPart =
      PART_NAMES.some((known) => known === name) || (isPartName(name) && files.has(`${path}.salt`));
    if (!isPart) continue;
    const names = parts.get(folder) ?? [];
    names.push(name);
    parts.set(folder, names);
  }
  return parts;
}

/** Only a receiver's evidence may lack the letter. It must open a `receiver.json`, and no mail. */
export function ensureIsReceivers(openings: readonly Openings[]): void {
  const opens = (name: PartName): boolean => openings.some((parts) => parts[name]);
  ensure(
    opens('receiver.json') && !opens('mail.eml') && !opens('smtp.json'),
    'bundle-file-missing',
    { path: LETTER_PATH },
  );
}

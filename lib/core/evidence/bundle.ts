import * as z from 'zod';
import { type Bytes, utf8 } from '../bytes';
import type { SignedChain } from '../events/chain';
import type { PartName } from '../events/event';
import type { Opening } from '../events/part';
import { sha256 } from '../keys/hash';
import { type InstanceKey, publicJwk } from '../keys/instance-key';
import { digest, encodeReadableJson, id } from '../schema';

/** The parts of one event that their holder chooses to show. */
export type Openings = Partial<Record<PartName, Opening>>;

export const listOpenings = (openings: Openings = {}): [PartName, Opening][] =>
  Object.entries(openings) as [PartName, Opening][];

/** What one side can show about a case. It holds no private key and none of the delivered data. */
export interface Evidence {
  readonly caseId: string;
  readonly instanceKey: InstanceKey;
  readonly letter: Bytes;
  readonly chain: SignedChain;
  /** By the event's sequence number. */
  readonly openings: ReadonlyMap<number, Openings>;
  /** `.ots` proofs by the SHA-256 of what they stamp. */
  readonly stamps: ReadonlyMap<string, Bytes>;
}

/** `bundle.json`. It is not signed, and vouches for nothing: it says what the archive should hold. */
export const bundleIndex = z.strictObject({
  v: z.literal(1),
  case: id,
  instanceKey: z.strictObject(publicJwk.shape),
  files: z.record(z.string(), digest),
});

export const BUNDLE_FILE = 'evidence.zip';
export const INDEX_PATH = 'bundle.json';
export const LETTER_PATH = 'request.pdf';
export const HEAD_PATH = 'head.jws';

export const eventFolder = (seq: number): string => `events/${String(seq).padStart(4, '0')}`;

/** Lays evidence out as ordinary files, each with its timestamp beside it. */
export function bundleFiles(evidence: Evidence): Map<string, Bytes> {
  const files = new Map<string, Bytes>();
  const add = (path: string, content: Bytes): void => {
    files.set(path, content);
    const stamp = evidence.stamps.get(sha256(content));
    if (stamp) files.set(`${path}.ots`, stamp);
  };

  add(LETTER_PATH, evidence.letter);
  for (const [seq, jws] of evidence.chain.events.entries()) {
    add(`${eventFolder(seq)}/event.jws`, utf8(jws));
    for (const [name, { salt, content }] of listOpenings(evidence.openings.get(seq))) {
      add(`${eventFolder(seq)}/${name}`, content);
      files.set(`${eventFolder(seq)}/${name}.salt`, salt);
    }
  }
  add(HEAD_PATH, utf8(evidence.chain.head));

  const index: z.infer<typeof bundleIndex> = {
    v: 1,
    case: evidence.caseId,
    instanceKey: evidence.instanceKey,
    files: Object.fromEntries([...files].map(([path, content]) => [path, sha256(content)])),
  };
  return new Map([[INDEX_PATH, encodeReadableJson(index)], ...files]);
}

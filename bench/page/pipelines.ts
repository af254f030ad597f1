import { type Remote, wrap } from 'comlink';
import { sourceOf } from '@/lib/browser/chosen-files';
import { cipherPool, lanesHere } from '@/lib/browser/cipher-pool';
import { sendSegments } from '@/lib/client/transport/send-segments';
import type { Segment } from '@/lib/core/delivery/cipher';
import { SEGMENT_BYTES, segmentCount } from '@/lib/core/delivery/manifest';
import { placeFiles } from '@/lib/core/delivery/pack';
import { contentsOf, unpack } from '@/lib/core/delivery/unpack';
import { newCaseKey } from '@/lib/core/keys/case-key';
import type { Rivals } from './rivals';

export type Pipeline = `${'ours' | 'age' | 'bare'}${'Encrypt' | 'Decrypt'}`;

/** Each pipeline returns the number of bytes that it produced. */
export type Pipelines = Record<Pipeline, () => Promise<number>>;

declare global {
  var prepare: (file: File) => Promise<number>;
  var pipelines: Pipelines;
}

const worker = (name: string): Worker => new Worker(`/${name}.js`, { type: 'module' });
const total = (results: [number, Blob][]): number => results.reduce((sum, [n]) => sum + n, 0);

/**
 * Sets up `pipelines`, and returns the number of workers. It runs each encryption once, as a
 * warm-up and to get ciphertext for the decryption runs.
 */
globalThis.prepare = async (file) => {
  const lanes = lanesHere();
  const cipher = cipherPool(() => worker('cipher-worker'), lanes);
  const key = await newCaseKey(new Date());
  const files = placeFiles([sourceOf(file)], { deliveryBytes: file.size, deliveryFiles: 1 });
  const indexes = Array.from({ length: segmentCount(file.size, SEGMENT_BYTES) }, (_, i) => i);
  const span = (i: number): [number, number] => [i * SEGMENT_BYTES, (i + 1) * SEGMENT_BYTES];
  const encrypt = async (keep?: (index: number, segment: Segment) => void): Promise<number> => {
    let length = 0;
    await sendSegments(
      indexes,
      { files, span, keys: [key.toPublic()], cipher },
      undefined,
      (i, segment) => {
        length += segment.ciphertext.length;
        return Promise.resolve(keep?.(i, segment));
      },
    );
    return length;
  };

  const [segments, blobs]: [string[], Blob[]] = [[], []];
  await encrypt((i, { hash, ciphertext }) => {
    [segments[i], blobs[i]] = [hash, new Blob([ciphertext])];
  });
  const names = { v: 1, kind: 'segments', case: '', delivery: '' } as const;
  const delivery = await unpack(
    {
      manifest: { ...names, segmentBytes: SEGMENT_BYTES, segments, files },
      bytes: file.size,
      key,
      segment: async (i) => new Uint8Array(await (blobs[i] as Blob).arrayBuffer()),
    },
    cipher,
  );

  const age = wrap<Rivals>(worker('rivals'));
  const [, aged] = await age.ageEncrypt(file, true);
  const share = Math.ceil(indexes.length / lanes) * SEGMENT_BYTES;
  const bare: { remote: Remote<Rivals>; plain: Blob; sealed: Blob }[] = [];
  for (let lane = 0; lane < lanes; lane++) {
    const [remote, plain] = [
      wrap<Rivals>(worker('rivals')),
      file.slice(lane * share, (lane + 1) * share),
    ];
    bare.push({ remote, plain, sealed: (await remote.bareEncrypt(plain, true))[1] });
  }

  globalThis.pipelines = {
    oursEncrypt: () => encrypt(),
    async oursDecrypt() {
      let length = 0;
      for (const { chunks } of contentsOf(delivery, {}))
        for await (const chunk of chunks) length += chunk.length;
      return length;
    },
    ageEncrypt: async () => total([await age.ageEncrypt(file)]),
    ageDecrypt: async () => total([await age.ageDecrypt(aged)]),
    bareEncrypt: () =>
      Promise.all(bare.map(({ remote, plain }) => remote.bareEncrypt(plain))).then(total),
    bareDecrypt: () =>
      Promise.all(bare.map(({ remote, sealed }) => remote.bareDecrypt(sealed))).then(total),
  };
  return lanes;
};

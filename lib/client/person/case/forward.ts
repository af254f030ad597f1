import { type Cipher, localCipher } from '@/lib/core/delivery/cipher';
import {
  ciphertextDigest,
  type Manifest,
  SEGMENT_BYTES,
  segmentCount,
  totalBytes,
} from '@/lib/core/delivery/manifest';
import { listed, placeFiles, type SourceFile } from '@/lib/core/delivery/pack';
import type { Watcher } from '@/lib/core/delivery/watcher';
import { ensure } from '@/lib/core/errors';
import { newMessage } from '@/lib/core/events/message';
import { sealPart, withoutOpening } from '@/lib/core/events/part';
import { signWith } from '@/lib/core/keys/case-key';
import { sha256Bulk } from '@/lib/core/keys/hash';
import { linkKeys } from '@/lib/core/keys/link';
import { receiverParty } from '@/lib/core/log/entry';
import { readSignedLetter } from '@/lib/core/request/verify-letter';
import { encodeJson, encodeReadableJson } from '@/lib/core/schema';
import type { VerifiedOffer } from '@/lib/core/transfer/offer';
import { fetchLetter } from '../../shared/case-record';
import { hasInbox, routeTo } from '../../shared/offer';
import { retrying } from '../../transport/retry';
import { sendSegments } from '../../transport/send-segments';
import type { OwnCase } from './own-case';

/**
 * Forwards files to a receiver. They are encrypted again, under fresh session keys, to the receiver
 * and the person. So nothing that the receiver gets can decrypt any part of the original delivery.
 */
export function forward(...[own, offer, ...rest]: Parameters<typeof sendTo>): Promise<void> {
  const entry = {
    type: 'transfer',
    case: own.entry.id,
    party: receiverParty(offer.receiver),
  } as const;
  return own.vault.loggingFailure(entry, () => sendTo(own, offer, ...rest));
}

async function sendTo(
  own: OwnCase,
  { receiver, key: receiverKey }: VerifiedOffer,
  sources: readonly SourceFile[],
  watcher: Watcher = {},
  cipher: Cipher = localCipher,
): Promise<void> {
  const { api } = own.vault;
  const { signal, onProgress } = watcher;
  ensure(await hasInbox(api, receiver), 'inbox-unknown');
  const files = placeFiles(sources, (await api.call('describeInstance', {})).limits);
  const [bytes, segmentBytes] = [totalBytes(files), SEGMENT_BYTES];
  const link = linkKeys(own.entry.linkSecret);
  const { proofs } = await readSignedLetter(await fetchLetter(api, own.entry.id, link));
  const key = await own.key();
  const keys = [key.toPublic(), receiverKey];

  const { delivery } = await api.call('openForward', {
    ...own.owner,
    body: { bytes, segmentBytes },
  });
  const target = { ...own.owner, delivery };
  try {
    const segments = Array.from({ length: segmentCount(bytes, segmentBytes) }, () => '');
    const span = (i: number): [number, number] => [
      i * segmentBytes,
      Math.min((i + 1) * segmentBytes, bytes),
    ];
    let sent = 0;
    onProgress?.(0, bytes);
    await sendSegments(
      [...segments.keys()],
      { files, span, keys, cipher },
      signal,
      async (index, body) => {
        await retrying(
          () => api.call('putForwardSegment', { ...target, index: String(index), body, signal }),
          watcher,
        );
        segments[index] = body.hash;
        onProgress?.(Math.min(++sent * segmentBytes, bytes), bytes);
      },
    );

    const list: Manifest = {
      v: 1,
      kind: 'segments',
      case: own.entry.id,
      delivery,
      segmentBytes,
      segments,
      files: files.map(listed),
    };
    const manifest = await sealPart(keys, encodeJson(list));
    const stored = { ciphertext: manifest.sealed, hash: await sha256Bulk(manifest.sealed) };
    await retrying(
      () => api.call('putForwardManifest', { ...target, body: stored, signal }),
      watcher,
    );

    // The signed message commits to the manifest, whose segment hashes cover every byte of the
    // data.
    const { time } = await api.call('describeInstance', {});
    const transfer = { receiver: receiver.fingerprint, manifest: manifest.commitment };
    const message = encodeReadableJson(
      newMessage({ case: own.entry.id, type: 'forwarded', time, text: '', transfer }),
    );
    const body = {
      contactKey: link.contactKey,
      route: await routeTo(receiver, own.hashed.bytes, proofs),
      manifest: manifest.commitment,
      ciphertext: ciphertextDigest(segments),
      message: withoutOpening(await sealPart(keys, message)),
      signature: withoutOpening(await sealPart(keys, await signWith(key, message, new Date(time)))),
    };
    ensure(!signal?.aborted, 'cancelled');
    await retrying(() => api.call('commitForward', { ...target, body }));
  } catch (error) {
    // If cancelling fails too, the unfinished upload expires by itself.
    await api.call('cancelForward', target).catch(() => undefined);
    throw error;
  }
}

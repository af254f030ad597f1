import type { Reader } from '@zip.js/zip.js/lib/zip-core-native.js';
import * as z from 'zod';
import type { Bytes } from '../bytes';
import { ensure } from '../errors';
import { verifyEvent } from '../events/event';
import { openPart } from '../events/part';
import { listArchive, readArchived } from '../evidence/archive';
import type { CaseKey } from '../keys/case-key';
import { type InstanceKey, instanceKey as keySchema } from '../keys/instance-key';
import { compactJws, decodeJson, encodeReadableJson } from '../schema';
import { chunksOf, streamOf } from '../streams';
import { MAX_MANIFEST_BYTES, readManifest } from './manifest';
import { checkedSegments, type StoredDelivery } from './stored';
import type { Content } from './unpack';
import type { Watcher } from './watcher';

// An encrypted copy: a ZIP of a delivery as the server stored it. The case key opens it, even when
// the server is gone.

const index = z.object({ v: z.literal(1), instanceKey: keySchema, event: compactJws });

const SAVED_INDEX = 'delivery.json';
const SAVED_MANIFEST = 'manifest.pgp';
const savedSegment = (position: number): string =>
  `segments/${String(position).padStart(6, '0')}.pgp`;

const MAX_ENTRIES = 200_000;
const MAX_ENTRY_BYTES = MAX_MANIFEST_BYTES + 1024 * 1024;

/** What an encrypted copy needs from the server besides the segments. */
export interface Envelope {
  readonly instanceKey: InstanceKey;
  readonly event: string;
  readonly sealedManifest: Bytes;
}

export async function* savedContents(
  stored: StoredDelivery,
  { instanceKey, event, sealedManifest }: Envelope,
  watcher: Watcher,
): AsyncGenerator<Content> {
  const content = (path: string, bytes: Bytes): Content => ({
    path,
    size: bytes.length,
    chunks: chunksOf(streamOf([bytes])),
  });
  yield content(SAVED_INDEX, encodeReadableJson({ v: 1, instanceKey, event }));
  yield content(SAVED_MANIFEST, sealedManifest);
  let position = 0;
  for await (const segment of checkedSegments(stored, watcher))
    yield content(savedSegment(position++), segment);
}

/**
 * Opens an encrypted copy, and checks its manifest against its event. That shows only that the copy
 * is intact. The copy brings its own instance key, so it takes the case's evidence to show who sent
 * the data.
 */
export async function openSaved(archive: Reader<unknown>, key: CaseKey): Promise<StoredDelivery> {
  const entries = await listArchive(archive, MAX_ENTRIES);
  const read = async (path: string): Promise<Bytes | undefined> => {
    const entry = entries.get(path);
    ensure(!entry || entry.uncompressedSize <= MAX_ENTRY_BYTES, 'archive-damaged');
    return entry && readArchived(entry);
  };
  const [json, sealed] = [await read(SAVED_INDEX), await read(SAVED_MANIFEST)];
  ensure(json && sealed, 'not-saved-delivery');

  const saved = decodeJson(index, json, 'not-saved-delivery');
  const event = await verifyEvent(saved.event, saved.instanceKey);
  ensure(event.type === 'delivered', 'not-saved-delivery');
  const manifest = readManifest(
    (await openPart(key, sealed, event.parts['manifest.json'])).content,
    event,
  );
  const segment = (position: number): Promise<Bytes | undefined> => read(savedSegment(position));
  return { manifest, bytes: event.facts.bytes, key, segment };
}

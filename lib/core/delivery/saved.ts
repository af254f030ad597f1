import type { Reader } from '@zip.js/zip.js/lib/zip-core-native.js';
import * as z from 'zod';
import type { Bytes } from '../bytes';
import { ensure } from '../errors';
import { EVENT } from '../events/event';
import { openPart } from '../events/part';
import { listArchive, readArchived } from '../evidence/archive';
import type { CaseKey } from '../keys/case-key';
import { type InstanceKey, publicJwk, verifySigned } from '../keys/instance-key';
import { compactJws, decodeJson, encodeReadableJson } from '../schema';
import { readManifest } from './manifest';
import { DeliveryReader, type OpenDelivery } from './unpack';

// A delivery as the server held it, in a ZIP, to be opened with the case key when the server is gone.

const index = z.object({ v: z.literal(1), instanceKey: publicJwk, event: compactJws });

export const SAVED_INDEX = 'delivery.json';
export const SAVED_MANIFEST = 'manifest.pgp';
export const savedSegment = (position: number): string =>
  `segments/${String(position).padStart(6, '0')}.pgp`;

const MAX_ENTRIES = 200_000;
const MAX_ENTRY_BYTES = 64 * 1024 * 1024;

export const savedIndex = (event: string, instanceKey: InstanceKey): Bytes =>
  encodeReadableJson({ v: 1, instanceKey, event });

/** Shows that the copy is whole. It carries its own signing key, so who sent it is for the evidence to show. */
export async function openSaved(archive: Reader<unknown>, key: CaseKey): Promise<OpenDelivery> {
  const entries = await listArchive(archive, MAX_ENTRIES);
  const read = async (path: string): Promise<Bytes | undefined> => {
    const entry = entries.get(path);
    ensure(!entry || entry.uncompressedSize <= MAX_ENTRY_BYTES, 'archive-damaged');
    return entry && readArchived(entry);
  };
  const [json, sealed] = [await read(SAVED_INDEX), await read(SAVED_MANIFEST)];
  ensure(json && sealed, 'not-saved-delivery');

  const saved = decodeJson(index, json, 'not-saved-delivery');
  const event = await verifySigned(EVENT, saved.event, saved.instanceKey);
  ensure(event.type === 'delivered', 'not-saved-delivery');
  const manifest = readManifest(
    (await openPart(key, sealed, event.parts['manifest.json'])).content,
    event,
  );
  return {
    manifest,
    reader: () => new DeliveryReader(manifest, key, (position) => read(savedSegment(position))),
  };
}

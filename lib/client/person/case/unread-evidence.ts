import type { InstanceDescription } from '@/lib/core/api/instance';
import type { Bytes } from '@/lib/core/bytes';
import { isHandbackError } from '@/lib/core/errors';
import { type AnyEvent, eventIfReadable } from '@/lib/core/events/event';
import { readMessage } from '@/lib/core/events/message';
import { ensureBelongsTo } from '@/lib/core/events/opened-event';
import { isPartName, type Opening, type Openings } from '@/lib/core/events/part';
import { isFromCompany } from '@/lib/core/events/types';
import { NEWEST_BUNDLE } from '@/lib/core/evidence/bundle-index';
import { stampsByDigest, UNUSABLE_PART } from '../../shared/case-record';
import { zipOf } from '../../shared/evidence';
import type { StoredCase } from './stored-case';

/**
 * Makes a bundle of a case that this version cannot read, for a later version to verify. It opens
 * every part but the manifests, which are stored with the data and can be very long.
 */
export async function unreadEvidence(
  stored: StoredCase,
  instance: InstanceDescription,
): Promise<Bytes> {
  const { held, order } = await stored.signedOrder(instance);
  const openings: Openings[] = [];
  for (const { payload } of order.events) openings.push(await openingsOf(stored, payload));
  const evidence = {
    caseId: stored.entry.id,
    instanceKey: instance.key,
    letter: await stored.storedLetter(),
    chain: held,
    openings,
    stamps: stampsByDigest(held.stamps),
  };
  return zipOf(evidence, NEWEST_BUNDLE, order.head.time);
}

async function openingsOf(stored: StoredCase, event: AnyEvent): Promise<Openings> {
  const openings: Record<string, Opening> = {};
  for (const [name, commitment] of Object.entries(event.parts)) {
    if (name === 'manifest.json' || !isPartName(name) || typeof commitment !== 'string') continue;
    try {
      const opening = await stored.part(commitment);
      if (name === 'message.json') ensureUsable(opening, event);
      openings[name] = opening;
    } catch (error) {
      // A later release may store a new kind of part elsewhere.
      if (!isHandbackError(error, 'not-found', ...UNUSABLE_PART)) throw error;
    }
  }
  return openings;
}

/**
 * A company's malformed message is left out, as in any bundle, since it would make the bundle
 * invalid.
 */
function ensureUsable({ content }: Opening, payload: AnyEvent): void {
  const event = eventIfReadable(payload);
  if (event && isFromCompany(event.type)) ensureBelongsTo(readMessage(content), event);
}

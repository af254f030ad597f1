import { decodeJwt } from 'jose';
import { type Bytes, sameBytes, utf8 } from '@/lib/core/bytes';
import type { Complaint } from '@/lib/core/complaint/complaint-text';
import { type Ground, groundsOf } from '@/lib/core/complaint/grounds';
import { holidaysOf } from '@/lib/core/deadline/holidays';
import { ensure } from '@/lib/core/errors';
import { caseState } from '@/lib/core/events/case-state';
import { ensureAttested, verifyChain } from '@/lib/core/events/chain';
import { eventIfReadable } from '@/lib/core/events/event';
import { openEvent } from '@/lib/core/events/opened-event';
import { readArchive } from '@/lib/core/evidence/archive';
import { readBundle } from '@/lib/core/evidence/bundle';
import { importCaseKey } from '@/lib/core/keys/case-key';
import type { ExportedCase } from '@/lib/core/log/migration';
import type { FontSource } from '@/lib/core/pdf/font-files';
import type { Statement } from '@/lib/core/request/statement';
import { verifyLetter } from '@/lib/core/request/verify-letter';
import { bundleOf } from '../../shared/evidence';
import { type ComplaintFiles, type Disclosure, writeComplaint } from './complaint';

export interface ArchivedCase {
  readonly statement: Statement;
  /** The original instance has signed that nothing else happened up to this time. */
  readonly asOf: string;
  readonly grounds: readonly Ground[];
  readonly hasManifests: boolean;
  complain(complaint: Complaint & Disclosure, fonts: FontSource): Promise<ComplaintFiles>;
}

/**
 * Opens and verifies a case from a full backup, whose instance may be gone. `here` is the instance
 * that shows it now.
 */
export async function openArchived(
  { statement: text, idToken, caseKey, evidence: zip }: ExportedCase & { evidence: Bytes },
  here: { origin: string; time: string },
): Promise<ArchivedCase> {
  const {
    letter,
    instanceKey,
    openings,
    stamps,
    chain: signed,
  } = readBundle(await readArchive(zip));
  ensure(letter instanceof Uint8Array, 'export-damaged');
  const request = await verifyLetter(letter, instanceKey);
  ensure(sameBytes(request.bytes, utf8(text)), 'export-damaged');
  const chain = await verifyChain(signed, request, instanceKey);
  ensureAttested(letter, chain);
  const entries = await Promise.all(
    chain.events.map((event) => openEvent(event, openings[event.seq] ?? {}, request)),
  );

  const { statement } = request;
  const { asOf } = chain;
  const date = here.time > asOf ? here.time : asOf;
  const [proven, state] = [asOf, date].map((time) =>
    caseState(entries, { country: statement.controller.country, asOf: time, holidaysOf }),
  );
  ensure(proven && state, 'export-damaged');
  // The deadline may have passed since the backup. The evidence cannot show that no answer came in
  // between, so a ground counts as shown only if it already was at the time of the backup.
  const shown = groundsOf(proven)
    .filter((ground) => ground.shown)
    .map(({ name }) => name);
  const grounds = groundsOf(state).map((ground) => ({
    ...ground,
    shown: ground.shown && shown.includes(ground.name),
  }));

  return {
    statement,
    asOf,
    grounds,
    hasManifests: openings.some((opened) => opened['manifest.json']),
    async complain(complaint, fonts) {
      const disclosed = entries.map((entry) => {
        const { 'manifest.json': manifest, ...rest } = entry.openings;
        return { ...entry, openings: manifest && complaint.manifests ? entry.openings : rest };
      });
      const bundle = await bundleOf(
        { chain, entries: disclosed, stamps },
        letter,
        instanceKey,
        complaint.idToken ? idToken : undefined,
      );
      const file = { statement, entries, state, asOf, written: { date, origin: here.origin } };
      const key = caseKey && (await importCaseKey(caseKey));
      return writeComplaint({ file, grounds, letter, bundle, key }, complaint, fonts);
    },
  };
}

/** Whether a bundle has an event that this version cannot read. This checks no signature. */
export async function hasUnreadableEvent(zip: Bytes): Promise<boolean> {
  const { chain } = readBundle(await readArchive(zip));
  return chain.events.some((jws) => !eventIfReadable(decodeJwt(jws)));
}

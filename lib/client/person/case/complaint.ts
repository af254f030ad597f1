import type { InstanceDescription } from '@/lib/core/api/instance';
import type { Bytes } from '@/lib/core/bytes';
import {
  type CaseFile,
  type Complaint,
  complaintMail,
  complaintText,
} from '@/lib/core/complaint/complaint-text';
import { type Ground, groundsOf } from '@/lib/core/complaint/grounds';
import type { Day } from '@/lib/core/deadline/day';
import { ensure } from '@/lib/core/errors';
import { PART_NAMES } from '@/lib/core/events/event';
import type { OpenedEvent } from '@/lib/core/events/opened-event';
import { MOST_MANIFEST_BYTES } from '@/lib/core/evidence/archive';
import { signingWith } from '@/lib/core/evidence/page-signature';
import type { CaseKey } from '@/lib/core/keys/case-key';
import { draftMail } from '@/lib/core/mail/draft-mail';
import type { FontSource } from '@/lib/core/pdf/font-files';
import { textsIn } from '@/lib/core/text/texts';
import { type CaseRecord, openParts } from '../../shared/case-record';
import { bundleOf, manifestOrNothing, withEvidence } from '../../shared/evidence';
import type { OwnCase } from './own-case';

export interface Disclosure {
  /**
   * Whether to include the lists of delivered files. This is the person's choice, because file
   * names can be revealing.
   */
  readonly manifests: boolean;
  /**
   * Whether to include the eID token. It can hold a national identity number, and an authority may
   * pass its file on to the company.
   */
  readonly idToken?: boolean;
}

export interface ComplaintFiles {
  /** The day on which the complaint was made. */
  readonly day: Day;
  readonly pdf: Bytes;
  readonly bundle: Bytes;
  /** A draft mail to the authority, if the authority lists an email address. */
  readonly mail?: string;
}

/**
 * Builds the bundle of a case. It fetches the case again, because the evidence proves the company's
 * silence only up to the head's date.
 */
export async function gatherEvidence(
  own: OwnCase,
  instance: InstanceDescription,
  { manifests, idToken }: Disclosure,
): Promise<{ record: CaseRecord; letter: Bytes; bundle: Bytes }> {
  const record = await own.record(instance);
  const letter = await own.letter(record);
  const entries: OpenedEvent[] = [];
  let room = MOST_MANIFEST_BYTES;
  for (const entry of record.entries) {
    const { event } = entry;
    // Open the remaining parts, except two. The record already has the message if it is usable, and
    // a manifest is included only if the person chooses.
    const closed = PART_NAMES.filter(
      (name) => !entry.openings[name] && name !== 'message.json' && name !== 'manifest.json',
    );
    const more = await openParts(event, (commitment) => own.part(commitment), ...closed);
    const list =
      manifests && event.type === 'delivered'
        ? await manifestOrNothing(event, () => own.manifestPart(event, room))
        : {};
    room -= list['manifest.json']?.content.length ?? 0;
    entries.push({ ...entry, openings: { ...entry.openings, ...more, ...list } });
  }
  const token = idToken ? own.entry.idToken : undefined;
  return {
    record,
    letter,
    bundle: await bundleOf({ ...record, entries }, letter, instance.key, token),
  };
}

export async function buildComplaint(
  own: OwnCase,
  instance: InstanceDescription,
  complaint: Complaint & Disclosure,
  fonts: FontSource,
): Promise<ComplaintFiles> {
  const { record, letter, bundle } = await gatherEvidence(own, instance, complaint);
  const { entries, state, chain } = record;
  const file = { statement: own.statement, entries, state, asOf: chain.asOf };
  const basis = { file, grounds: groundsOf(state), letter, bundle, key: await own.key() };
  return writeComplaint(basis, complaint, fonts);
}

interface Basis {
  readonly file: CaseFile;
  readonly grounds: readonly Ground[];
  readonly letter: Bytes;
  readonly bundle: Bytes;
  /** The case key, which signs the pages. */
  readonly key?: CaseKey;
}

export async function writeComplaint(
  { file, grounds, letter, bundle, key }: Basis,
  complaint: Complaint,
  fonts: FontSource,
): Promise<ComplaintFiles> {
  // The company may have answered while the person was choosing.
  const supported = grounds.map((ground) => JSON.stringify(ground));
  ensure(complaint.grounds.length > 0, 'grounds-missing');
  ensure(
    complaint.grounds.every((ground) => supported.includes(JSON.stringify(ground))),
    'grounds-changed',
  );

  const { statement } = file;
  const texts = await textsIn(complaint.language);
  const pdf = await withEvidence(complaintText(complaint, file, texts), bundle, fonts, {
    annex: letter,
    sign: key && signingWith('requester', key),
  });
  const to = complaint.authority.email;
  const attached = { name: `complaint-${statement.case}.pdf`, bytes: pdf };
  return {
    day: file.state.today,
    pdf,
    bundle,
    mail: to && draftMail({ to, ...complaintMail(statement, texts), pdf: attached }),
  };
}

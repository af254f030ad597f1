import { dayAsDate } from '../deadline/day';
import { listedIn, readManifest } from '../delivery/manifest';
import type { CaseState } from '../events/case-state';
import type { Linked } from '../events/chain';
import { chronology } from '../events/chronology';
import type { OpenedEvent } from '../events/opened-event';
import { type Block, heading, only, paragraph, paragraphs, type PdfContent } from '../pdf/layout';
import type { Statement } from '../request/statement';
import { cleanLine, printFingerprint } from '../text/line';
import { ENGLISH, type Texts } from '../text/texts';
import type { Stamps } from '../timestamp/stamps';
import { stampStatus } from '../timestamp/status';
import { isTransfer, type TransferEvent } from '../transfer/transfer';

export interface ReceiptFacts {
  readonly statement: Statement;
  readonly state: CaseState;
  /** The answer's event, with the parts that its sender can open. */
  readonly entry: OpenedEvent;
  readonly stamps: Stamps;
  /** Whether the manifest is too long to attach, and so is a separate file. */
  readonly listApart: boolean;
}

const FILES_LISTED = 200;

export function receiptText(facts: ReceiptFacts, texts = ENGLISH): Omit<PdfContent, 'attachments'> {
  const t = texts.receipt;
  const { statement, entry } = facts;
  const names = { reference: statement.case, host: new URL(statement.origin).host };
  return {
    title: t('documentTitle', names),
    language: texts.language,
    time: new Date(entry.event.time),
    footer: t('footer', names),
    blocks: [
      ...only<Block>(statement.practice, { kind: 'notice', text: t('practice') }),
      { kind: 'title', text: t('title') },
      paragraph(t('lead', names)),
      { kind: 'table', rows: summary(facts, texts) },
      ...content(facts, texts),
      heading(t('meaningHeading')),
      paragraph(meaning(facts, texts)),
      ...technicalDetails(statement, entry.event, texts),
    ],
  };
}

/**
 * Says what the receipt proves and what it does not. It makes claims only about the parts that this
 * copy contains.
 */
function meaning(
  { entry: { event, openings, message, answerer } }: ReceiptFacts,
  { receipt: t }: Texts,
): string {
  if (event.type === 'delivered' && event.facts.message) return t('meaningOneFile');
  const isDelivery = event.type === 'delivered';
  const hasContent = isDelivery ? openings['manifest.json'] : message;
  return [
    t(isDelivery ? 'shows.delivery' : 'shows.answer'),
    ...only(answerer, t('shows.mailbox')),
    ...only(hasContent, t(isDelivery ? 'shows.files' : 'shows.text')),
    t(isDelivery ? 'showsNot.delivery' : 'showsNot.answer'),
  ].join(' ');
}

export const technicalDetails = (
  statement: Statement,
  event: Linked,
  { receipt: t }: Texts,
): Block[] => [
  heading(t('technicalHeading')),
  {
    kind: 'table',
    rows: [
      [t('eventHash'), printFingerprint(event.hash)],
      [t('instanceKey'), printFingerprint(statement.instanceKey)],
    ],
  },
  { kind: 'note', text: t('attachment', { url: `${statement.origin}/verify` }) },
];

function summary(
  { statement, state, entry, stamps }: ReceiptFacts,
  texts: Texts,
): [string, string][] {
  const t = texts.receipt;
  const { event, answerer } = entry;
  const fingerprint = printFingerprint(statement.recipients[0].fingerprint);
  const rows: [string, string | false | undefined][] = [
    [t('reference'), statement.case],
    [t('requester'), `${statement.person.name}, ${statement.person.email}`],
    [t('company'), statement.controller.name],
    [t('received'), state.receipt && t('day', { day: dayAsDate(state.receipt.day) })],
    [t('answer'), chronology([entry], statement, 'other', texts)[0]?.title],
    [t('answered'), texts.instant(event.time)],
    [
      t('answerer'),
      answerer &&
        t(`answererValue.${answerer.via ?? 'code'}`, {
          address: answerer.address,
          time: texts.instant(answerer.confirmedAt),
        }),
    ],
    [
      t('delivered'),
      event.type === 'delivered' &&
        t(event.facts.message ? 'messageValue' : 'deliveredValue', {
          bytes: event.facts.bytes,
          fingerprint,
        }),
    ],
    [
      t('transfer.receiver'),
      isTransfer(event) &&
        statement.receiver &&
        `${statement.receiver.name}, ${statement.receiver.address}`,
    ],
    [t('messageHash'), event.type === 'delivered' && event.facts.message],
    [
      t('stamp'),
      [stampText(stamps, statement.practice, texts), ...only(stamps.tsr, t('stampToken'))].join(
        ' ',
      ),
    ],
  ];
  return rows.filter((row): row is [string, string] => typeof row[1] === 'string');
}

function stampText({ ots }: Stamps, practice: boolean, { receipt: t }: Texts): string {
  const stamp = stampStatus(ots);
  if (stamp.kind === 'missing') return t('stampMissing');
  if (practice) return t('stampPractice');
  return stamp.kind === 'anchored'
    ? t('stampAnchored', { height: String(stamp.height) })
    : t('stampPending');
}

function content(
  { entry: { event, openings, message }, listApart }: ReceiptFacts,
  texts: Texts,
): Block[] {
  const t = texts.receipt;
  if (message)
    return [...only(message.text, heading(t('textHeading'))), ...paragraphs(message.text)];
  if (event.type === 'delivered' && event.facts.message) return [];
  const opened = openings['manifest.json'];
  if (event.type !== 'delivered' || !opened) return [{ kind: 'note', text: t('noContent') }];
  return fileList(opened.content, event, listApart, texts);
}

export function fileList(
  manifest: Uint8Array,
  event: TransferEvent,
  listApart: boolean,
  { receipt: t }: Texts,
): Block[] {
  const files = listedIn(readManifest(manifest, event));
  if (files.length === 0) return [];
  const items = files
    .slice(0, FILES_LISTED)
    .map(({ path, size }) => t('file', { path: cleanLine(path), size }));
  const more = files.length - items.length;
  return [
    heading(t('filesHeading', { count: files.length })),
    {
      kind: 'list',
      items: [
        ...items,
        ...only(
          more,
          t(listApart ? 'listApart' : 'moreFiles', {
            count: more,
            hash: event.parts['manifest.json'],
          }),
        ),
      ],
    },
  ];
}

import type { Linked } from '../events/chain';
import { chronology } from '../events/chronology';
import type { OpenedEvent } from '../events/opened-event';
import { type Block, heading, only, paragraph, type PdfContent } from '../pdf/layout';
import type { Statement } from '../request/statement';
import { printFingerprint } from '../text/line';
import { ENGLISH } from '../text/texts';
import { decisionOn, type TransferEvent } from '../transfer/transfer';
import { fileList, technicalDetails } from './receipt-text';

/** Returns the text of a transfer's receipt, which is the same for the person and the receiver. */
export function transferReceiptText(
  statement: Statement,
  entries: readonly OpenedEvent[],
  event: Linked<TransferEvent>,
  texts = ENGLISH,
): Omit<PdfContent, 'attachments'> {
  const t = texts.receipt;
  const names = { reference: statement.case, host: new URL(statement.origin).host };
  const { receiver, openings } = entries[event.seq] ?? {};
  const decision = decisionOn(
    entries.map((entry) => entry.event),
    event.seq,
  );
  const told = ({ seq, time }: Linked): string =>
    `${texts.instant(time)}: ${chronology(entries, statement, 'other', texts)[seq]?.title ?? ''}`;
  const manifest = openings?.['manifest.json'];
  return {
    title: t('transfer.title'),
    language: texts.language,
    time: new Date((decision ?? event).time),
    footer: t('footer', names),
    blocks: [
      ...only<Block>(statement.practice, { kind: 'notice', text: t('practice') }),
      { kind: 'title', text: t('transfer.title') },
      paragraph(t('transfer.lead', names)),
      {
        kind: 'table',
        rows: [
          [t('reference'), statement.case],
          [t('requester'), `${statement.person.name}, ${statement.person.email}`],
          [t('company'), statement.controller.name],
          [t('transfer.receiver'), `${receiver?.name ?? ''}, ${receiver?.address ?? ''}`],
          [t('transfer.purpose'), receiver?.purpose ?? ''],
          [t('transfer.sent'), told(event)],
          [
            t('delivered'),
            t('deliveredValue', {
              bytes: event.facts.bytes,
              fingerprint: printFingerprint(receiver?.fingerprint ?? ''),
            }),
          ],
          [t('transfer.decision'), decision ? told(decision) : t('transfer.undecided')],
        ],
      },
      ...(manifest ? fileList(manifest.content, event, false, texts) : []),
      heading(t('meaningHeading')),
      paragraph(t(`transfer.meaning.${event.type}`)),
      ...technicalDetails(statement, event, texts),
    ],
  };
}

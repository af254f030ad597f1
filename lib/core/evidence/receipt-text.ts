import { createTranslator } from 'use-intl/core';
import messages from '@/messages/en/receipt.json' with { type: 'json' };
import { readManifest } from '../delivery/manifest';
import type { Linked } from '../events/chain';
import type { EventOf } from '../events/event';
import { answererRecord } from '../events/records';
import type { Block, PdfContent } from '../pdf/blocks';
import type { Statement } from '../request/statement';
import { decodeJson } from '../schema';
import { cleanLine, printFingerprint } from '../text/line';
import { printInstant } from '../time';
import type { StampStatus } from '../timestamp/status';
import type { Openings } from './bundle';

export interface ReceiptFacts {
  readonly statement: Statement;
  readonly sentAt?: string;
  readonly event: Linked<EventOf<'delivered'>>;
  readonly openings: Openings;
  readonly stamp: StampStatus;
}

const t = createTranslator({ locale: 'en', messages });

const FILES_LISTED = 200;

export function receiptText(facts: ReceiptFacts): Omit<PdfContent, 'attachments'> {
  const { statement, event } = facts;
  const names = { reference: statement.case, host: new URL(statement.origin).host };
  return {
    title: t('documentTitle', names),
    language: 'en',
    time: new Date(event.time),
    footer: t('footer', names),
    blocks: [
      ...(statement.practice ? [{ kind: 'notice', text: t('practice') } as const] : []),
      { kind: 'title', text: t('title') },
      { kind: 'paragraph', text: t('lead', names) },
      { kind: 'table', rows: summary(facts) },
      ...fileList(facts),
      { kind: 'heading', text: t('meaningHeading') },
      { kind: 'paragraph', text: t('meaning') },
      { kind: 'heading', text: t('technicalHeading') },
      {
        kind: 'table',
        rows: [
          [t('eventHash'), printFingerprint(event.hash)],
          [t('instanceKey'), printFingerprint(statement.instanceKey)],
        ],
      },
      { kind: 'note', text: t('attachment') },
    ],
  };
}

function summary({ statement, sentAt, event, openings, stamp }: ReceiptFacts): [string, string][] {
  const opened = openings['answerer.json'];
  const answerer = opened && decodeJson(answererRecord, opened.content, 'part-mismatch');
  const fingerprint = printFingerprint(statement.recipients[0].fingerprint);
  const rows: [string, string | undefined][] = [
    [t('reference'), statement.case],
    [t('requester'), `${statement.person.name}, ${statement.person.email}`],
    [t('company'), statement.controller.name],
    [t('sent'), sentAt && printInstant(sentAt)],
    [t('answered'), printInstant(event.time)],
    [
      t('answerer'),
      answerer &&
        t('answererValue', { address: answerer.address, time: printInstant(answerer.confirmedAt) }),
    ],
    [t('delivered'), t('deliveredValue', { bytes: event.facts.bytes, fingerprint })],
    [t('stamp'), stampText(stamp, statement.practice)],
  ];
  return rows.filter((row): row is [string, string] => row[1] !== undefined);
}

function stampText(stamp: StampStatus, practice: boolean): string {
  if (stamp.kind === 'missing') return t('stampMissing');
  if (practice) return t('stampPractice');
  return stamp.kind === 'anchored'
    ? t('stampAnchored', { height: String(stamp.height) })
    : t('stampPending');
}

function fileList({ event, openings }: ReceiptFacts): Block[] {
  const opened = openings['manifest.json'];
  if (!opened) return [{ kind: 'note', text: t('noFiles') }];
  const { files } = readManifest(opened.content, event);
  const items = files
    .slice(0, FILES_LISTED)
    .map(({ path, size }) => t('file', { path: cleanLine(path), size }));
  const more = files.length - items.length;
  return [
    { kind: 'heading', text: t('filesHeading', { count: files.length }) },
    { kind: 'list', items: more > 0 ? [...items, t('moreFiles', { count: more })] : items },
  ];
}

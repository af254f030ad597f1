import { type Eid, isByQrCode } from '../identity/eid';
import { fullName } from '../identity/name';
import type { Proven } from '../identity/proofs';
import { answerLink, type LinkSecret } from '../keys/link';
import { printCode } from '../keys/printed-code';
import { type Block, heading, only, paragraph, type PdfContent } from '../pdf/layout';
import { printFingerprint } from '../text/line';
import { ENGLISH, type Texts } from '../text/texts';
import type { Receiver } from '../transfer/receiver';
import type { HashedStatement, Statement } from './statement';

// Template `request-1`. The server mails only a letter that it can render again, so released
// wording never changes: new wording is a new template. Its messages take plain strings only,
// because anything that goes through `Intl` differs between engines.

export function letterText(
  { statement, hash }: HashedStatement,
  proven: Proven,
  secret: LinkSecret,
  texts = ENGLISH,
): Omit<PdfContent, 'attachments'> {
  const t = texts.letter;
  const { person, case: reference } = statement;
  const { host } = new URL(statement.origin);
  return {
    title: t('documentTitle', { reference }),
    language: statement.language,
    time: new Date(statement.time),
    footer: t('footer', { reference, host }),
    blocks: [
      ...head(texts, statement),
      ...demand(texts, statement),
      heading(t('findHeading')),
      {
        kind: 'table',
        rows: [
          [t('name'), person.name],
          [t('email'), person.email],
          ...statement.identifiers.map(({ label, value }) => [label, value] as const),
        ],
      },
      heading(t('answerHeading')),
      paragraph(t('deadline')),
      {
        kind: 'link',
        heading: t('linkHeading'),
        url: answerLink(statement.origin, reference, secret),
        lines: [t('linkHow'), t('linkCode', { code: printCode(secret) })],
      },
      paragraph(t('otherChannel')),
      ...identity(texts, proven, host),
      { kind: 'signature-box', lines: [t('closing'), person.name, t('signed')], caption: t('box') },
      heading(t('technicalHeading')),
      {
        kind: 'table',
        rows: [
          [t('caseKey'), printFingerprint(statement.recipients[0].fingerprint)],
          ...(statement.receiver
            ? [[t('receiverKey'), printFingerprint(statement.receiver.fingerprint)] as const]
            : []),
          [t('instanceKey'), printFingerprint(statement.instanceKey)],
          [t('statementHash'), printFingerprint(hash)],
        ],
      },
      { kind: 'note', text: t('attachments') },
    ],
  };
}

function head({ letter: t, instant }: Texts, statement: Statement): Block[] {
  const { person, controller, answerer } = statement;
  return [
    ...only<Block>(statement.practice, { kind: 'notice', text: t('practice') }),
    {
      kind: 'parties',
      columns: [
        {
          label: t('to'),
          name: controller.name,
          lines: [
            ...controller.postalAddress,
            ...(answerer.kind === 'address' ? [answerer.address] : []),
          ],
        },
        { label: t('from'), name: person.name, lines: [...person.postalAddress, person.email] },
      ],
    },
    { kind: 'title', text: t(statement.scope.access ? 'titleWithAccess' : 'title') },
    {
      kind: 'note',
      text: t('dateline', { date: instant(statement.time), reference: statement.case }),
    },
  ];
}

function demand(
  { letter: t }: Texts,
  { scope, formats, supersedes, follows, receiver }: Statement,
): Block[] {
  const preferred = formats.map((format) => format.toUpperCase()).join(t('or'));
  const categories = scope.categories.map((category) => t(`categories.${category}`));
  return [
    paragraph(t('salutation')),
    ...only(supersedes, paragraph(t('supersedes', { reference: supersedes ?? '' }))),
    ...(follows
      ? [
          paragraph(
            t('follows', {
              reference: follows.case,
              day: follows.day,
              host: new URL(follows.origin).host,
            }),
          ),
        ]
      : []),
    paragraph(`${t('opening')} ${t(categories.length > 0 ? 'scopeSome' : 'scopeAll')}`),
    ...only<Block>(categories.length, { kind: 'list', items: categories }),
    ...only(scope.details, paragraph(t('details', { details: scope.details ?? '' }))),
    paragraph(preferred ? t('formatsPreferred', { formats: preferred }) : t('formatsAny')),
    ...only(scope.access, paragraph(t('access'))),
    ...(receiver ? [paragraph(transferText({ letter: t }, receiver))] : []),
  ];
}

export const transferText = (
  { letter: t }: Pick<Texts, 'letter'>,
  { name, address }: Receiver,
): string => t('transfer', { name, address });

function identity(texts: Texts, { mailbox, passkey, eid }: Proven, host: string): Block[] {
  const { letter: t, instant } = texts;
  return [
    heading(t('identityHeading')),
    {
      kind: 'list',
      items: [
        t('mailboxProof', {
          host,
          email: mailbox.address,
          time: instant(mailbox.confirmedAt),
        }),
        ...only(passkey, t('passkeyProof')),
        ...(eid
          ? [
              eidText(texts, eid, host),
              ...only(isByQrCode(eid), t('walletByQr')),
              t('restNotProven'),
            ]
          : [t('notProven')]),
      ],
    },
    paragraph(t('doubts')),
  ];
}

const eidText = (
  { letter: t, instant }: Texts,
  { provider, person, level, time }: Eid,
  host: string,
): string =>
  t(person.birthDate ? 'eidProofBorn' : 'eidProof', {
    host,
    provider,
    level: t(`levels.${level}`),
    name: fullName(person),
    born: person.birthDate ?? '',
    time: instant(time),
  });

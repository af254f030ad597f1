import { type Block, only, type PdfContent } from '../../../pdf/layout';
import { printFingerprint } from '../../../text/line';
import type { LetterInput } from '../template';
import type { Request1 } from './schema';
import type { Translate } from './texts';

type Kind =
  | 'title'
  | 'heading'
  | 'paragraph'
  | 'note'
  | 'notice'
  | 'list'
  | 'table'
  | 'parties'
  | 'link'
  | 'signature-box';

export type LetterBlock = Extract<Block, { kind: Kind }>;
export type LetterContent = Omit<PdfContent<LetterBlock>, 'attachments'>;

type Input = LetterInput<Request1>;

const heading = (text: string): LetterBlock => ({ kind: 'heading', text });
const paragraph = (text: string): LetterBlock => ({ kind: 'paragraph', text });

const instant = (t: Translate, iso: string): string =>
  t('instant', {
    year: iso.slice(0, 4),
    month: iso.slice(5, 7),
    day: iso.slice(8, 10),
    time: iso.slice(11, 16),
  });

/** Returns what the letter says, from top to bottom. */
export function letterContent(input: Input, t: Translate): LetterContent {
  const { statement, statementHash, link } = input;
  const { person, case: reference } = statement;
  const { host } = new URL(statement.origin);
  return {
    title: t('documentTitle', { reference }),
    language: statement.language,
    time: new Date(statement.time),
    footer: t('footer', { reference, host }),
    blocks: [
      ...head(t, statement),
      ...demand(t, statement),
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
        url: link.url,
        lines: [t('linkHow'), t('linkCode', { code: link.code })],
      },
      paragraph(t('otherChannel')),
      ...identity(t, input, host),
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
          [t('statementHash'), printFingerprint(statementHash)],
        ],
      },
      { kind: 'note', text: t('attachments') },
    ],
  };
}

function head(t: Translate, statement: Request1): LetterBlock[] {
  const { person, controller, answerer } = statement;
  return [
    ...only<LetterBlock>(statement.practice, { kind: 'notice', text: t('practice') }),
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
      text: t('dateline', { date: instant(t, statement.time), reference: statement.case }),
    },
  ];
}

function demand(
  t: Translate,
  { scope, formats, supersedes, follows, receiver }: Request1,
): LetterBlock[] {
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
    ...only<LetterBlock>(categories.length, { kind: 'list', items: categories }),
    ...only(scope.details, paragraph(t('details', { details: scope.details ?? '' }))),
    paragraph(preferred ? t('formatsPreferred', { formats: preferred }) : t('formatsAny')),
    ...only(scope.access, paragraph(t('access'))),
    ...(receiver
      ? [paragraph(t('transfer', { name: receiver.name, address: receiver.address }))]
      : []),
  ];
}

function identity(t: Translate, { mailbox, passkey, eid }: Input, host: string): LetterBlock[] {
  return [
    heading(t('identityHeading')),
    {
      kind: 'list',
      items: [
        t('mailboxProof', {
          host,
          email: mailbox.address,
          time: instant(t, mailbox.confirmedAt),
        }),
        ...only(passkey, t('passkeyProof')),
        ...(eid
          ? [eidText(t, eid, host), ...only(eid.byQrCode, t('walletByQr')), t('restNotProven')]
          : [t('notProven')]),
      ],
    },
    paragraph(t('doubts')),
  ];
}

const eidText = (
  t: Translate,
  { provider, name, birthDate, level, time }: NonNullable<Input['eid']>,
  host: string,
): string =>
  t(birthDate ? 'eidProofBorn' : 'eidProof', {
    host,
    provider,
    level: t(`levels.${level}`),
    name,
    born: birthDate ?? '',
    time: instant(t, time),
  });

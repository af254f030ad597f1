import { dayAsDate } from '../deadline/day';
import { deadlineNotes, stepText } from '../deadline/deadline-text';
import { countryNamed } from '../directory/country-names';
import type { CaseState } from '../events/case-state';
import { chronology } from '../events/chronology';
import type { OpenedEvent } from '../events/opened-event';
import type { DraftMail } from '../mail/draft-mail';
import { type Block, heading, only, paragraph, paragraphs, type PdfContent } from '../pdf/layout';
import { destinationOf } from '../request/answerer';
import type { Statement } from '../request/statement';
import type { Language } from '../text/language';
import { printFingerprint } from '../text/line';
import { ENGLISH, type Texts } from '../text/texts';
import type { Authority } from './authorities';
import type { Ground } from './grounds';

/** The connections that make an authority competent under Article 77(1). */
export const CONNECTIONS = ['residence', 'work', 'infringement'] as const;

/** The parts of a complaint that the person chooses or writes. */
export interface Complaint {
  readonly authority: Authority;
  readonly connection: (typeof CONNECTIONS)[number];
  readonly grounds: readonly Ground[];
  /** What happened, in the person's own words. */
  readonly ownWords: string;
  readonly postalAddress: readonly string[];
  readonly language?: Language;
}

export interface CaseFile {
  readonly statement: Statement;
  readonly entries: readonly OpenedEvent[];
  readonly state: CaseState;
  readonly asOf: string;
  /**
   * When and on which instance the complaint is written, if that is later than `asOf` and not on
   * the case's own instance.
   */
  readonly written?: { readonly date: string; readonly origin: string };
}

export function groundText(
  { name, variant, day, due }: Ground,
  { complaint: t }: Texts = ENGLISH,
): { title: string; text: string } {
  // The fallback date is never printed, because a ground's text uses only the dates that the ground
  // has.
  const dates = { day: dayAsDate(day ?? '1970-01-01'), due: dayAsDate(due ?? '1970-01-01') };
  return {
    title: t(`grounds.${name}.title`, { variant }),
    text: t(`grounds.${name}.text`, { variant, ...dates }),
  };
}

/**
 * Returns the company's name and address on one line. It adds the country's name unless the address
 * already ends with the country.
 */
function addressOf(
  { name, postalAddress, country }: Statement['controller'],
  language: Language,
): string {
  const last = postalAddress.at(-1)?.split(',').at(-1)?.trim() ?? '';
  const isNamed = !country || last === country || countryNamed(last) === country;
  const named = isNamed ? [] : [new Intl.DisplayNames(language, { type: 'region' }).of(country)];
  return [name, ...postalAddress, ...named].join(', ');
}

export function complaintText(
  complaint: Complaint,
  file: CaseFile,
  texts = ENGLISH,
): Omit<PdfContent, 'attachments'> {
  const t = texts.complaint;
  const { authority, connection, grounds, ownWords, postalAddress } = complaint;
  const {
    statement,
    entries,
    state,
    asOf,
    written = { date: asOf, origin: statement.origin },
  } = file;
  const { person, controller } = statement;
  const names = {
    reference: statement.case,
    company: controller.name,
    host: new URL(statement.origin).host,
  };
  return {
    title: t('documentTitle', names),
    language: texts.language,
    time: new Date(written.date),
    footer: t('footer', names),
    blocks: [
      ...only<Block>(statement.practice, { kind: 'notice', text: t('practice') }),
      {
        kind: 'parties',
        columns: [
          { label: t('to'), name: authority.name, lines: [authority.address] },
          { label: t('from'), name: person.name, lines: [...postalAddress, person.email] },
        ],
      },
      { kind: 'title', text: t('title') },
      { kind: 'note', text: t('dateline', { ...names, date: texts.instant(written.date) }) },
      paragraph(t('opening', { ...names, access: String(statement.scope.access), connection })),
      {
        kind: 'table',
        rows: [
          [t('controller'), addressOf(controller, texts.language)],
          [t('sentTo'), destinationOf(statement)],
          ...statement.identifiers.map(({ label, value }) => [label, value] as const),
        ],
      },

      heading(t('groundsHeading')),
      ...grounds.map((ground, i) => {
        const { title, text } = groundText(ground, texts);
        return paragraph(
          `${i + 1}. ${title}. ${text} ${t(!ground.shown ? 'asserted' : ground.name === 'silence' ? 'shownSilence' : 'shown')}`,
        );
      }),
      ...only(ownWords, heading(t('accountHeading'))),
      ...paragraphs(ownWords),
      heading(t('demandHeading')),
      paragraph(t('demand')),

      heading(t('deadlineHeading')),
      { kind: 'list', items: state.deadline?.steps.map((step) => stepText(step, texts)) ?? [] },
      paragraph(deadlineNotes(state, texts).join(' ')),

      heading(t('chronologyHeading')),
      ...chronology(entries, statement, 'other', texts).flatMap(
        ({ entry, title, remark, quote }): Block[] => [
          {
            kind: 'table',
            rows: [[texts.instant(entry.event.time), [`${title}.`, remark].join(' ').trim()]],
          },
          ...only<Block>(quote, { kind: 'quote', lines: quote?.split('\n') ?? [] }),
        ],
      ),
      paragraph(t('asOf', { ...names, time: texts.instant(asOf) })),

      heading(t('evidenceHeading')),
      paragraph(t('evidence', { url: `${written.origin}/verify` })),
      paragraph(t('link')),
      { kind: 'table', rows: [[t('instanceKey'), printFingerprint(statement.instanceKey)]] },
      { kind: 'signature-box', lines: [t('closing'), person.name], caption: t('box') },
    ],
  };
}

export const complaintMail = (
  { controller, person }: Statement,
  { complaint: t }: Texts = ENGLISH,
): Pick<DraftMail, 'subject' | 'text'> => ({
  subject: t('mail.subject', { company: controller.name }),
  text: t('mail.text', { company: controller.name, name: person.name }),
});

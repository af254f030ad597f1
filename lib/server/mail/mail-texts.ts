import { decodeJwt } from 'jose';
import type { Bytes } from '@/lib/core/bytes';
import { dayAsDate, dayIn } from '@/lib/core/deadline/day';
import { deadline } from '@/lib/core/deadline/deadline';
import { holidaysOf } from '@/lib/core/deadline/holidays';
import { reminderFile } from '@/lib/core/deadline/reminder';
import { EVENT } from '@/lib/core/events/event';
import { type AnswerType, countingAs, type ToCompanyType } from '@/lib/core/events/types';
import { answererOf } from '@/lib/core/request/answerer';
import type { Statement } from '@/lib/core/request/statement';
import type { Language } from '@/lib/core/text/language';
import { cleanLine, inGroups } from '@/lib/core/text/line';
import { ENGLISH, type Texts, textsIn } from '@/lib/core/text/texts';
import { after, DAY } from '@/lib/core/time';
import type { Ticket } from '../access/tickets';
import type { Config } from '../settings/config';
import type { MailContent } from './compose';
import type { Paragraph } from './layout';

type Attachment = NonNullable<MailContent['attachments']>[number];

interface FollowUp {
  readonly type: ToCompanyType;
  readonly text: string;
  readonly json: Bytes;
  readonly signature: Bytes;
}

/** The wording of every mail that an instance sends. */
export class MailTexts {
  private readonly host: string;
  private readonly t: Texts['mail'];

  constructor(
    private readonly config: Pick<Config, 'origin' | 'practice' | 'retention'>,
    private readonly texts = ENGLISH,
  ) {
    this.host = new URL(config.origin).host;
    this.t = texts.mail;
  }

  static async in(config: Config, language?: Language): Promise<MailTexts> {
    return new MailTexts(config, await textsIn(language));
  }

  mailboxCode(to: string, code: string): MailContent {
    return this.message(to, this.t('mailboxCode.subject'), [
      this.t('mailboxCode.lead', { host: this.host }),
      { code: inGroups(code, 4) },
      this.t('mailboxCode.validity'),
    ]);
  }

  /**
   * This mail has no `Reply-To` with the person's address, so that an automatic reply from the
   * company's ticket system cannot quote the code to the person.
   */
  answerCode(to: string, reference: string, code: string): MailContent {
    return this.message(to, this.t('answerCode.subject', { reference }), [
      this.t('answerCode.lead', { reference, host: this.host }),
      { code: inGroups(code, 5) },
      this.t('answerCode.validity'),
    ]);
  }

  keeperCode(to: string, code: string): MailContent {
    return this.message(to, this.t('keeperCode.subject'), [
      this.t('keeperCode.lead', { url: `${this.config.origin}/tokens` }),
      { code: inGroups(code, 5) },
      this.t('keeperCode.validity'),
    ]);
  }

  tokenMade(to: string, token: string, expiry: Date): MailContent {
    return this.message(to, this.t('tokenMade.subject'), [
      this.t('tokenMade.lead', { host: this.host, token, expiry }),
      { link: `${this.config.origin}/tokens`, label: this.t('tokenMade.link') },
    ]);
  }

  request(statement: Statement, link: string, letter: Bytes): MailContent {
    const { name, email } = statement.person;
    const body = [
      this.t('request.salutation', { company: statement.controller.name }),
      this.t('request.lead', { name, access: String(statement.scope.access) }),
      { link, label: this.t('request.link') },
      this.t(statement.receiver ? 'request.howWithReceiver' : 'request.how'),
      this.t('request.reply', { email }),
      {
        note: this.t('request.about', {
          host: this.host,
          url: `${this.config.origin}/privacy/companies`,
        }),
      },
    ];
    const subject = this.t('request.subject', { name, reference: statement.case });
    const attachments = [letterFile(statement, letter)];
    return {
      ...this.message(answererOf(statement), subject, body),
      replyTo: email,
      attachments,
    };
  }

  copy(statement: Statement, letter: Bytes, sentAt: Date, event: string): MailContent {
    const { name: company, country } = statement.controller;
    const { lastDay } = deadline(dayIn(country, sentAt), holidaysOf(country));
    const reminder = reminderFile(
      {
        origin: this.config.origin,
        caseId: statement.case,
        company,
        lastDay,
        sequence: 0,
        now: sentAt,
      },
      this.texts,
    );
    const body = [
      this.t('copy.lead', { company, address: answererOf(statement), lastDay: dayAsDate(lastDay) }),
      this.t('copy.attached'),
      this.caseLink(statement.case),
    ];
    return this.toPerson(
      this.message(statement.person.email, this.t('copy.subject', { company }), body),
      event,
      [
        letterFile(statement, letter),
        {
          filename: 'deadline.ics',
          contentType: 'text/calendar; charset=utf-8; method=PUBLISH',
          content: reminder,
        },
      ],
    );
  }

  bounce(statement: Statement, reply: string, event: string): MailContent {
    const subject = this.t('bounce.subject', { company: statement.controller.name });
    const body = [
      this.t('bounce.lead', { address: answererOf(statement) }),
      { note: cleanLine(reply).slice(0, 500) },
      this.t('bounce.next'),
      this.caseLink(statement.case),
    ];
    return this.toPerson(this.message(statement.person.email, subject, body), event);
  }

  registered(to: string, reference: string, event: string): MailContent {
    const body = [this.t('registered.lead', { reference }), this.caseLink(reference)];
    return this.toPerson(
      this.message(to, this.t('registered.subject', { reference }), body),
      event,
    );
  }

  /**
   * Tells the person of a delivery report. It does not quote the report, which anyone could have
   * written.
   */
  reported(
    to: string,
    reference: string,
    news: 'request' | 'message' | 'other',
    event: string,
  ): MailContent {
    const subject = this.t('reported.subject', { reference, failed: String(news !== 'other') });
    return this.toPerson(
      this.message(to, subject, [this.t(`reported.${news}`), this.caseLink(reference)]),
      event,
    );
  }

  /**
   * Tells the person that data has arrived. It cannot name the company, because the server can no
   * longer read the request.
   */
  delivered(to: string, reference: string, expiry: Date, event: string): MailContent {
    const body = [
      this.t('delivered.lead', { reference }),
      this.caseLink(reference),
      this.t('delivered.expiry', { expiry }),
    ];
    return this.toPerson(this.message(to, this.t('delivered.subject', { reference }), body), event);
  }

  /**
   * Carries the person's message to the company. The letter is attached again, so that the officer
   * need not look for it.
   */
  followUp(
    statement: Statement,
    link: string,
    letter: Bytes,
    { type, text, json, signature }: FollowUp,
  ): MailContent {
    const { name, email } = statement.person;
    const values = {
      name,
      reference: statement.case,
      host: this.host,
    };
    const body = [
      this.t('request.salutation', { company: statement.controller.name }),
      ...text.split('\n').filter(Boolean),
      name,
      {
        link,
        label: this.t(countingAs('withdrawn')({ type }) ? 'followUp.linkToRecord' : 'request.link'),
      },
      { note: this.t('followUp.about', values) },
    ];
    const attachments = [
      letterFile(statement, letter),
      { filename: 'message.json', contentType: 'application/json', content: json },
      { filename: 'message.sig', contentType: 'application/octet-stream', content: signature },
    ];
    return {
      ...this.message(answererOf(statement), this.t(`followUp.subjects.${type}`, values), body),
      replyTo: email,
      attachments,
    };
  }

  relayed(statement: Statement, accepted: boolean, event: string): MailContent {
    const values = {
      accepted: String(accepted),
      company: statement.controller.name,
      address: answererOf(statement),
    };
    const body = [this.t('relayed.lead', values), this.caseLink(statement.case)];
    return this.toPerson(
      this.message(statement.person.email, this.t('relayed.subject', values), body),
      event,
    );
  }

  news(to: string, reference: string, type: AnswerType, event: string): MailContent {
    const body = [this.t(`news.${type}`), this.t('news.read'), this.caseLink(reference)];
    return this.toPerson(this.message(to, this.t('news.subject', { reference }), body), event);
  }

  answered(
    { address: to, via, needs = [] }: Ticket,
    reference: string,
    event: string,
  ): MailContent {
    const values = { reference, host: this.host, token: needs.at(-1) ?? '' };
    const body = [this.t(via ? 'answered.byToken' : 'answered.lead', values)];
    return this.withEvent(this.message(to, this.t('answered.subject', { reference }), body), event);
  }

  arrived(to: string, expiry: Date, event: string): MailContent {
    const body = [
      this.t('arrived.lead', { host: this.host, expiry }),
      { link: `${this.config.origin}/receive`, label: this.t('arrived.link') },
    ];
    return this.withEvent(this.message(to, this.t('arrived.subject'), body), event);
  }

  decided(to: string, reference: string, accepted: boolean, event: string): MailContent {
    const body = [
      this.t('decided.person', { accepted: String(accepted) }),
      this.caseLink(reference),
    ];
    return this.toPerson(this.message(to, this.t('news.subject', { reference }), body), event);
  }

  decisionRecorded(to: string, reference: string, accepted: boolean, event: string): MailContent {
    const body = [this.t('decided.receiver', { accepted: String(accepted), host: this.host })];
    return this.withEvent(this.message(to, this.t('decided.subject', { reference }), body), event);
  }

  private caseLink(caseId: string): Paragraph {
    return { link: `${this.config.origin}/cases#${caseId}`, label: this.t('openCase') };
  }

  private message(to: string, subject: string, body: Paragraph[]): MailContent {
    return {
      to,
      subject,
      language: this.texts.language,
      body: this.config.practice ? [{ note: this.t('practice') }, ...body] : body,
    };
  }

  /**
   * Adds the case's expiry date and the event to a mail to the person. Every such mail gives the
   * date, because each event postpones it.
   */
  private toPerson(message: MailContent, event: string, others?: Attachment[]): MailContent {
    const { time } = EVENT.schema.parse(decodeJwt(event));
    const expiry = after(new Date(time), this.config.retention.caseDays * DAY);
    const body = [...message.body, { note: this.t('kept', { expiry }) }];
    return this.withEvent({ ...message, body }, event, others);
  }

  /** Attaches the signed event, so that the recipient has evidence without having to ask for it. */
  private withEvent(message: MailContent, event: string, others: Attachment[] = []): MailContent {
    return {
      ...message,
      body: [...message.body, { note: this.t('evidence') }],
      attachments: [
        ...others,
        { filename: 'event.jws', contentType: 'application/jose', content: event },
      ],
    };
  }
}

const letterFile = (statement: Statement, content: Bytes): Attachment => ({
  filename: `request-${statement.case}.pdf`,
  contentType: 'application/pdf',
  content,
});

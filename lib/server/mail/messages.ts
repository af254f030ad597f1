import { createTranslator } from 'use-intl/core';
import type { Bytes } from '@/lib/core/bytes';
import { dayAsDate, dayIn } from '@/lib/core/deadline/day';
import { deadline } from '@/lib/core/deadline/deadline';
import { holidaysOf } from '@/lib/core/deadline/holidays';
import { reminderFile } from '@/lib/core/deadline/reminder';
import type { AnswerType, LetterType } from '@/lib/core/events/message';
import type { Statement } from '@/lib/core/request/statement';
import { cleanLine, inGroups } from '@/lib/core/text/line';
import messages from '@/messages/en/mail.json' with { type: 'json' };
import type { Ticket } from '../access/tickets';
import type { Config } from '../config';
import type { Message } from './compose';
import type { Paragraph } from './layout';

const t = createTranslator({ locale: 'en-GB', timeZone: 'UTC', messages });

type Attachment = NonNullable<Message['attachments']>[number];

interface FollowUp {
  readonly type: LetterType;
  readonly text: string;
  readonly json: Bytes;
  readonly signature: Bytes;
}

/** The wording of every mail that an instance sends. */
export class Messages {
  private readonly host: string;

  constructor(private readonly config: Pick<Config, 'origin' | 'practice'>) {
    this.host = new URL(config.origin).host;
  }

  mailboxCode(to: string, code: string): Message {
    return this.message(to, t('mailboxCode.subject'), [
      t('mailboxCode.lead', { host: this.host }),
      { code: inGroups(code, 4) },
      t('mailboxCode.validity'),
    ]);
  }

  /** No `Reply-To` leads to the person, so that a ticket system cannot quote the code to them. */
  answerCode(to: string, reference: string, code: string): Message {
    return this.message(to, t('answerCode.subject', { reference }), [
      t('answerCode.lead', { reference, host: this.host }),
      { code: inGroups(code, 5) },
      t('answerCode.validity'),
    ]);
  }

  keeperCode(to: string, code: string): Message {
    return this.message(to, t('keeperCode.subject'), [
      t('keeperCode.lead', { url: `${this.config.origin}/tokens` }),
      { code: inGroups(code, 5) },
      t('keeperCode.validity'),
    ]);
  }

  tokenMade(to: string, token: string, expiry: Date): Message {
    return this.message(to, t('tokenMade.subject'), [
      t('tokenMade.lead', { host: this.host, token, expiry }),
      { link: `${this.config.origin}/tokens`, label: t('tokenMade.link') },
    ]);
  }

  request(statement: Statement, link: string, letter: Bytes): Message {
    const { name, email } = statement.person;
    const body = [
      t('request.salutation', { company: statement.controller.name }),
      t('request.lead', { name, access: String(statement.scope.access) }),
      { link, label: t('request.link') },
      t('request.how'),
      t('request.reply', { email }),
      {
        note: t('request.about', {
          host: this.host,
          url: `${this.config.origin}/privacy/companies`,
        }),
      },
    ];
    const subject = t('request.subject', { name, reference: statement.case });
    const attachments = [letterFile(statement, letter)];
    return {
      ...this.message(statement.answerer.address, subject, body),
      replyTo: email,
      attachments,
    };
  }

  copy(statement: Statement, letter: Bytes, sentAt: Date, event: string): Message {
    const { name: company, country } = statement.controller;
    const { lastDay } = deadline(dayIn(country, sentAt), holidaysOf(country));
    const reminder = reminderFile({
      origin: this.config.origin,
      caseId: statement.case,
      company,
      lastDay,
      sequence: 0,
      now: sentAt,
    });
    const body = [
      t('copy.lead', { company, address: statement.answerer.address, lastDay: dayAsDate(lastDay) }),
      t('copy.attached'),
      this.caseLink(statement.case),
    ];
    return this.withEvent(
      this.message(statement.person.email, t('copy.subject', { company }), body),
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

  bounce(statement: Statement, reply: string, event: string): Message {
    const subject = t('bounce.subject', { company: statement.controller.name });
    const body = [
      t('bounce.lead', { address: statement.answerer.address }),
      { note: cleanLine(reply).slice(0, 500) },
      t('bounce.next'),
      this.caseLink(statement.case),
    ];
    return this.withEvent(this.message(statement.person.email, subject, body), event);
  }

  /** It cannot name the company: by now the server has forgotten it. */
  delivered(to: string, reference: string, expiry: Date, event: string): Message {
    const body = [
      t('delivered.lead', { reference }),
      this.caseLink(reference),
      t('delivered.expiry', { expiry }),
    ];
    return this.withEvent(this.message(to, t('delivered.subject', { reference }), body), event);
  }

  /** The person's own words, with the letter again, so that the officer need not look for it. */
  followUp(
    statement: Statement,
    link: string,
    letter: Bytes,
    { type, text, json, signature }: FollowUp,
  ): Message {
    const { name, email } = statement.person;
    // A message's `select` takes no hyphen.
    const values = {
      type: type.replace('account-', ''),
      name,
      reference: statement.case,
      host: this.host,
    };
    const body = [
      t('request.salutation', { company: statement.controller.name }),
      ...text.split('\n').filter(Boolean),
      name,
      { link, label: t(type === 'withdrawn' ? 'followUp.linkToRecord' : 'request.link') },
      { note: t('followUp.about', values) },
    ];
    const attachments = [
      letterFile(statement, letter),
      { filename: 'message.json', contentType: 'application/json', content: json },
      { filename: 'message.sig', contentType: 'application/octet-stream', content: signature },
    ];
    return {
      ...this.message(statement.answerer.address, t('followUp.subject', values), body),
      replyTo: email,
      attachments,
    };
  }

  relayed(statement: Statement, accepted: boolean, event: string): Message {
    const values = {
      accepted: String(accepted),
      company: statement.controller.name,
      address: statement.answerer.address,
    };
    const body = [t('relayed.lead', values), this.caseLink(statement.case)];
    return this.withEvent(
      this.message(statement.person.email, t('relayed.subject', values), body),
      event,
    );
  }

  news(to: string, reference: string, type: AnswerType, event: string): Message {
    const body = [t(`news.${type}`), t('news.read'), this.caseLink(reference)];
    return this.withEvent(this.message(to, t('news.subject', { reference }), body), event);
  }

  answered({ address: to, via, needs = [] }: Ticket, reference: string, event: string): Message {
    const values = { reference, host: this.host, token: needs.at(-1) ?? '' };
    const body = [t(via ? 'answered.byToken' : 'answered.lead', values)];
    return this.withEvent(this.message(to, t('answered.subject', { reference }), body), event);
  }

  private caseLink(caseId: string): Paragraph {
    return { link: `${this.config.origin}/cases#${caseId}`, label: t('openCase') };
  }

  private message(to: string, subject: string, body: Paragraph[]): Message {
    return { to, subject, body: this.config.practice ? [{ note: t('practice') }, ...body] : body };
  }

  /** Evidence leaves the server unasked. */
  private withEvent(message: Message, event: string, others: Attachment[] = []): Message {
    return {
      ...message,
      body: [...message.body, { note: t('evidence') }],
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

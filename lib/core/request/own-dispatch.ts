import type { ToCompanyType } from '../events/types';
import { answerLink, type LinkSecret } from '../keys/link';
import type { Texts } from '../text/texts';
import type { Statement } from './statement';

// The texts that a person sends themselves, in the letter's language.

export interface Wording {
  readonly subject: string;
  readonly text: string;
}

/**
 * Returns a request's text, which is complete without the letter. A web form may not accept a file,
 * and a `mailto:` link cannot carry one.
 */
export function requestWording(
  statement: Statement,
  secret: LinkSecret,
  { mail, terms }: Texts,
): Wording {
  const { person, scope, identifiers, case: reference } = statement;
  const details = [
    { label: terms('name'), value: person.name },
    { label: terms('email'), value: person.email },
    ...identifiers,
  ];
  const text = [
    mail('request.salutation', { company: statement.controller.name }),
    mail('own.lead', {
      access: String(scope.access),
      reference,
      limited: String(scope.categories.length > 0),
    }),
    scope.categories.map((category) => `- ${terms(`categories.${category}`)}`).join('\n'),
    scope.details && terms('details', { details: scope.details }),
    statement.receiver && terms('transfer', statement.receiver),
    details.map(({ label, value }) => `${label}: ${value}`).join('\n'),
    `${mail('own.link')}\n${answerLink(statement.origin, reference, secret)}`,
    terms('otherChannel'),
    `${terms('closing')}\n${person.name}`,
  ];
  return {
    subject: mail('request.subject', { name: person.name, reference }),
    text: text.filter(Boolean).join('\n\n'),
  };
}

export function followUpWording(
  statement: Statement,
  secret: LinkSecret,
  type: ToCompanyType,
  text: string,
  { mail }: Texts,
): Wording {
  const { name } = statement.person;
  return {
    subject: mail(`followUp.subjects.${type}`, {
      name,
      reference: statement.case,
    }),
    text: [
      mail('request.salutation', { company: statement.controller.name }),
      text,
      name,
      `${mail('followUp.linkToRecord')}\n${answerLink(statement.origin, statement.case, secret)}`,
    ].join('\n\n'),
  };
}

/**
 * Builds a `mailto:` link (RFC 6068). The address is encoded too, since its local part may hold `?`
 * or `&`.
 */
export function mailtoLink(to: string, bcc: string, { subject, text }: Wording): string {
  const encoded = (value: string): string =>
    encodeURIComponent(value.replaceAll('\n', '\r\n')).replaceAll('%40', '@');
  return `mailto:${encoded(to)}?bcc=${encoded(bcc)}&subject=${encoded(subject)}&body=${encoded(text)}`;
}

import type { Company } from '../directory/company';
import { domainOf } from '../directory/words';
import { isCanonicalAddress, readAddress, readWebAddress } from '../text/address';
import type { Language } from '../text/language';
import { cleanLine, cleanLines } from '../text/line';
import type { RequestContent } from './statement';
import { type Category, type Channel, LIMITS, type PreferredFormat } from './terms';

/** A request as it is being typed. */
export interface Draft {
  readonly companyName: string;
  readonly companyEmail: string;
  readonly companyAddress: string;
  /** An EEA state's code, `other`, or empty before the person chose. */
  readonly country: string;
  readonly channel: Channel;
  readonly webform: string;
  readonly companyDomain: string;
  /** The language of the letter. */
  readonly language?: Language;
  /** The directory record from which the company's fields were filled in. */
  readonly listed?: Company;
  readonly name: string;
  readonly email: string;
  readonly address: string;
  /** An identifier that the directory `suggested` may be left without a value. */
  readonly identifiers: readonly {
    readonly label: string;
    readonly value: string;
    readonly suggested?: boolean;
  }[];
  readonly access: boolean;
  readonly everything: boolean;
  readonly categories: readonly Category[];
  readonly details: string;
  readonly formats: readonly PreferredFormat[];
  readonly supersedes?: string;
  /**
   * The id of the waiting request that this draft was made from. That request is deleted once this
   * draft is signed.
   */
  readonly revises?: string;
  readonly follows?: RequestContent['follows'];
  readonly receiver?: RequestContent['receiver'];
}

export const EMPTY_DRAFT: Draft = {
  companyName: '',
  companyEmail: '',
  companyAddress: '',
  country: '',
  channel: 'handback',
  webform: '',
  companyDomain: '',
  name: '',
  email: '',
  address: '',
  identifiers: [{ label: '', value: '' }],
  access: false,
  everything: true,
  categories: [],
  details: '',
  formats: ['csv', 'json'],
};

export type DraftField =
  Exclude<keyof Draft, 'identifiers'> | `identifiers.${number}.${'label' | 'value'}`;

export interface DraftProblem {
  readonly field: DraftField;
  readonly kind:
    | 'missing'
    | 'too-long'
    | 'line-too-long'
    | 'too-many-lines'
    | 'not-an-address'
    | 'not-a-domain'
    | 'not-a-web-address'
    | 'same-address'
    | 'twice';
  readonly limit?: number;
}

/** Cleans a draft. The content is fit for a statement only when there are no problems. */
export function readDraft(draft: Draft): { content: RequestContent; problems: DraftProblem[] } {
  const problems: DraftProblem[] = [];

  const text = (field: DraftField, typed: string, limit: number): string => {
    const clean = cleanLine(typed);
    if (!clean) problems.push({ field, kind: 'missing' });
    if (clean.length > limit) problems.push({ field, kind: 'too-long', limit });
    return clean;
  };
  const mailbox = (field: DraftField, typed: string): string => {
    const address = readAddress(typed);
    if (!address) problems.push({ field, kind: cleanLine(typed) ? 'not-an-address' : 'missing' });
    return address ?? '';
  };
  const domain = (field: DraftField, typed: string): string => {
    const host = domainOf(cleanLine(typed)) ?? '';
    if (!isCanonicalAddress(`a@${host}`))
      problems.push({ field, kind: cleanLine(typed) ? 'not-a-domain' : 'missing' });
    return host;
  };
  const webAddress = (field: DraftField, typed: string): string => {
    const address = readWebAddress(typed);
    if (address) return text(field, address, LIMITS.webform);
    problems.push({ field, kind: cleanLine(typed) ? 'not-a-web-address' : 'missing' });
    return '';
  };
  const postal = (field: DraftField, typed: string): string[] => {
    const lines = cleanLines(typed);
    if (lines.length > LIMITS.addressLines) {
      problems.push({ field, kind: 'too-many-lines', limit: LIMITS.addressLines });
    } else if (lines.some((line) => line.length > LIMITS.addressLine)) {
      problems.push({ field, kind: 'line-too-long', limit: LIMITS.addressLine });
    }
    return lines;
  };

  const companyName = text('companyName', draft.companyName, LIMITS.name);
  const mailed = draft.channel === 'handback' || draft.channel === 'mailbox';
  const url = draft.channel === 'webform' ? webAddress('webform', draft.webform) : '';
  const companyEmail = mailed ? mailbox('companyEmail', draft.companyEmail) : '';
  const answerer = mailed
    ? ({ kind: 'address', address: companyEmail } as const)
    : ({ kind: 'domain', domain: domain('companyDomain', draft.companyDomain) } as const);
  if (draft.channel === 'post' && !cleanLine(draft.companyAddress))
    problems.push({ field: 'companyAddress', kind: 'missing' });
  if (!draft.country) problems.push({ field: 'country', kind: 'missing' });
  const content: RequestContent = {
    controller: {
      name: companyName,
      postalAddress: postal('companyAddress', draft.companyAddress),
      country: draft.country === 'other' ? undefined : draft.country,
    },
    answerer,
    channel:
      draft.channel === 'handback'
        ? undefined
        : draft.channel === 'webform'
          ? { kind: 'webform', url }
          : { kind: draft.channel },
    language: draft.language,
    person: {
      name: text('name', draft.name, LIMITS.name),
      email: mailbox('email', draft.email),
      postalAddress: postal('address', draft.address),
    },
    identifiers: draft.identifiers.flatMap(({ label, value, suggested }, i) =>
      cleanLine(suggested ? value : label + value)
        ? {
            label: text(`identifiers.${i}.label`, label, LIMITS.identifierLabel),
            value: text(`identifiers.${i}.value`, value, LIMITS.identifierValue),
          }
        : [],
    ),
    scope: {
      // A request that names a receiver cannot also invoke Article 15. That copy is meant for the
      // person, but everything that is delivered would go to the receiver too.
      access: draft.access && !draft.receiver,
      categories: draft.everything ? [] : [...draft.categories],
      details: cleanLine(draft.details)
        ? text('details', draft.details, LIMITS.details)
        : undefined,
    },
    formats: [...draft.formats],
    supersedes: draft.supersedes,
    follows: draft.follows,
    receiver: draft.receiver,
  };

  if (companyEmail && companyEmail === content.person.email) {
    problems.push({ field: 'email', kind: 'same-address' });
  }
  if (!draft.everything && draft.categories.length === 0) {
    problems.push({ field: 'categories', kind: 'missing' });
  }
  return { content, problems };
}

/** Turns a request's content back into a draft, as the starting point for a corrected request. */
export function draftOf({
  controller,
  answerer,
  person,
  identifiers,
  scope,
  formats,
  channel,
  language,
  receiver,
  follows,
}: RequestContent): Draft {
  return {
    receiver,
    follows,
    companyName: controller.name,
    companyEmail: answerer.kind === 'address' ? answerer.address : '',
    companyDomain: answerer.kind === 'domain' ? answerer.domain : '',
    channel: channel?.kind ?? 'handback',
    webform: channel?.kind === 'webform' ? channel.url : '',
    language,
    companyAddress: controller.postalAddress.join('\n'),
    country: controller.country ?? 'other',
    name: person.name,
    email: person.email,
    address: person.postalAddress.join('\n'),
    identifiers: identifiers.length > 0 ? identifiers : EMPTY_DRAFT.identifiers,
    access: scope.access,
    everything: scope.categories.length === 0,
    categories: scope.categories,
    details: scope.details ?? '',
    formats,
  };
}

/** The choices and limits of a request. Free of dependencies, because the wizard loads it first. */

export const CATEGORIES = [
  'account',
  'content',
  'messages',
  'contacts',
  'transactions',
  'activity',
  'location',
  'devices',
] as const;

export const FORMATS = ['csv', 'json', 'xml'] as const;

/** Who sends the request, and how. All but the first are the person's own doing. */
export const CHANNELS = ['handback', 'mailbox', 'webform', 'post'] as const;

export type Channel = (typeof CHANNELS)[number];
export type Category = (typeof CATEGORIES)[number];
export type PreferredFormat = (typeof FORMATS)[number];

/** In UTF-16 code units. They also bound how much text of its own a request can mail to anyone. */
export const LIMITS = {
  name: 200,
  addressLines: 5,
  addressLine: 100,
  identifiers: 5,
  identifierLabel: 60,
  identifierValue: 120,
  details: 500,
  purpose: 500,
  webform: 500,
  companies: 10,
} as const;

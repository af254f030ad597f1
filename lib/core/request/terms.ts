/**
 * The choices and limits of a request. This file has no imports, because the wizard loads it first.
 */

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

/** The ways to send a request. With all but `handback`, the person sends it themselves. */
export const CHANNELS = ['handback', 'mailbox', 'webform', 'post'] as const;

export type Channel = (typeof CHANNELS)[number];
export type Category = (typeof CATEGORIES)[number];
export type PreferredFormat = (typeof FORMATS)[number];

/**
 * Lengths are in UTF-16 code units. The limits also bound how much text of their own a requester
 * can make the instance mail to anyone.
 */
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

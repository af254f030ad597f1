import table from './authorities.json' with { type: 'json' };

/**
 * What is known about how an authority takes complaints. For most it is `unconfirmed` whether a
 * plain email counts as a filing. `certified-mail` and `plain-pdf` are known at second hand.
 */
export type FilingChannel =
  | 'unconfirmed'
  | 'form-only'
  | 'official-inbox'
  | 'qualified-signature'
  | 'certified-mail'
  | 'plain-pdf';

export interface Authority {
  /** A state's code, or a German Land's. `DE` alone is the federal one, for post and telecoms. */
  readonly id: string;
  readonly name: string;
  readonly region?: string;
  readonly address: string;
  readonly email?: string;
  readonly form?: string;
  readonly channel: FilingChannel;
  /** The authority's own page, on which the details can be checked. */
  readonly source: string;
}

/** Contact details are those of the CC0 database datenanfragen/data on this day. None was confirmed with its authority. */
export const AUTHORITIES_AS_OF = '2026-07-21';

export const AUTHORITIES = table as readonly Authority[];

export const authorityById = (id: string): Authority | undefined =>
  AUTHORITIES.find((authority) => authority.id === id);

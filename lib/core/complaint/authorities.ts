import table from './authorities.json' with { type: 'json' };

/**
 * What is known about how an authority takes complaints. For most authorities it is `unconfirmed`
 * whether a plain email counts as a filing. `certified-mail` and `plain-pdf` are known only from
 * second-hand reports.
 */
export type FilingChannel =
  | 'unconfirmed'
  | 'form-only'
  | 'official-inbox'
  | 'qualified-signature'
  | 'certified-mail'
  | 'plain-pdf';

export interface Authority {
  /**
   * The code of a country or of a German state. `DE` alone is Germany's federal authority, which
   * covers post and telecoms.
   */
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

/**
 * The date of the contact details, which come from the CC0 database datenanfragen/data. None of
 * them was confirmed with its authority.
 */
export const AUTHORITIES_AS_OF = '2026-07-21';

export const AUTHORITIES = table as readonly Authority[];

export const authorityById = (id: string): Authority | undefined =>
  AUTHORITIES.find((authority) => authority.id === id);

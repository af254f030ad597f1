import type { Company } from '../directory/company';
import { isLanguage } from '../text/language';
import { type Draft, EMPTY_DRAFT } from './draft';

const OWN = [
  'companyName',
  'companyEmail',
  'companyAddress',
  'country',
  'channel',
  'webform',
  'companyDomain',
  'language',
  'identifiers',
  'listed',
  'supersedes',
  'revises',
  'follows',
] as const;

/** What differs between requests that are made together. A customer number goes to its own company alone. */
export type CompanyDraft = Pick<Draft, (typeof OWN)[number]>;

export const companyOf = (draft: Draft): CompanyDraft =>
  Object.fromEntries(OWN.map((key) => [key, draft[key]])) as unknown as CompanyDraft;

export const NO_COMPANY = companyOf(EMPTY_DRAFT);

/** Each field that a record lacks stays empty: no address is ever made up. */
export const fromDirectory = (company: Company): CompanyDraft => ({
  ...NO_COMPANY,
  companyName: company.name,
  companyEmail: company.email ?? '',
  companyAddress: company.postalAddress.join('\n'),
  country: company.country ?? 'other',
  channel: company.email ? 'handback' : company.webform ? 'webform' : 'post',
  webform: company.webform ?? '',
  companyDomain: company.domain ?? '',
  language: isLanguage(company.language) ? company.language : undefined,
  identifiers:
    company.identifiers.length > 0
      ? company.identifiers.map((label) => ({ label, value: '', suggested: true }))
      : NO_COMPANY.identifiers,
  listed: { ...company, brands: [] },
});

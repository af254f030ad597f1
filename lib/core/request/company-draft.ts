import type { Company } from '../directory/company';
import { isLanguage } from '../text/language';
import { type Draft, EMPTY_DRAFT } from './draft';

const COMPANY_FIELDS = [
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

/**
 * The fields of a draft that differ between requests that are made together. The identifiers are
 * among them, so that a customer number goes only to its own company.
 */
export type CompanyDraft = Pick<Draft, (typeof COMPANY_FIELDS)[number]>;

export const companyOf = (draft: Draft): CompanyDraft =>
  Object.fromEntries(COMPANY_FIELDS.map((key) => [key, draft[key]])) as unknown as CompanyDraft;

export const NO_COMPANY = companyOf(EMPTY_DRAFT);

/**
 * Fills a draft from a directory record. A field that the record lacks stays empty, so no address
 * is ever guessed.
 */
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

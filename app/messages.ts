import { catalogue } from '@/lib/core/text/catalogue';
import type { Language } from '@/lib/core/text/language';
import type answer from '@/messages/en/answer.json';
import type cases from '@/messages/en/cases.json';
import type common from '@/messages/en/common.json';
import type complaint from '@/messages/en/complaint-wizard.json';
import type errors from '@/messages/en/errors.json';
import type identity from '@/messages/en/identity.json';
import type ownData from '@/messages/en/own-data.json';
import type privacy from '@/messages/en/privacy.json';
import type request from '@/messages/en/request.json';
import type site from '@/messages/en/site.json';
import type terms from '@/messages/en/terms.json';
import type tokens from '@/messages/en/tokens.json';
import type transfer from '@/messages/en/transfer.json';
import type verify from '@/messages/en/verify.json';
import type viewer from '@/messages/en/viewer.json';

export interface PageMessages {
  answer: typeof answer;
  cases: typeof cases;
  categories: typeof terms.categories;
  common: typeof common;
  complaint: typeof complaint;
  errors: typeof errors;
  identity: typeof identity;
  ownData: typeof ownData;
  privacy: typeof privacy;
  request: typeof request;
  site: typeof site;
  tokens: typeof tokens;
  transfer: typeof transfer;
  verify: typeof verify;
  viewer: typeof viewer;
}

const PLAIN = [
  'answer',
  'cases',
  'common',
  'errors',
  'identity',
  'privacy',
  'request',
  'site',
  'tokens',
  'transfer',
  'verify',
  'viewer',
];

export async function pageMessages(language: Language): Promise<PageMessages> {
  const plain = await Promise.all(
    PLAIN.map(async (name) => [name, await catalogue(language, name)] as const),
  );
  return {
    ...Object.fromEntries(plain),
    categories: (await catalogue<typeof terms>(language, 'terms')).categories,
    complaint: await catalogue(language, 'complaint-wizard'),
    ownData: await catalogue(language, 'own-data'),
  } as PageMessages;
}

/**
 * Splits the texts into `basic`, which every page carries, and the `rest`. The request wizard needs
 * only `basic`, and its page must stay small.
 */
export function splitMessages({
  categories,
  common,
  errors,
  request,
  site,
  ...rest
}: PageMessages): { basic: Partial<PageMessages>; rest: Partial<PageMessages> } {
  return { basic: { categories, common, errors, request, site }, rest };
}

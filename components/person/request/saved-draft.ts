import { cached } from '@/lib/browser/cache';
import type { CompanyDraft } from '@/lib/core/request/company-draft';
import { type Draft, draftOf, EMPTY_DRAFT } from '@/lib/core/request/draft';
import type { RequestContent } from '@/lib/core/request/statement';

/** Kept for the tab, so that a reload loses nothing and a shared computer keeps nothing. */
export const savedDraft = cached<Draft>('tab', 'draft');

/** The companies that were chosen before the draft's own. */
export const savedOthers = cached<readonly CompanyDraft[]>('tab', 'others');

/** What the next request starts with, once this one is sent. */
export function draftAfter(sent: RequestContent): Draft {
  const { name, email, address } = draftOf(sent);
  return { ...EMPTY_DRAFT, name, email, address };
}

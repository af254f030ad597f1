import { cached } from '@/lib/browser/cache';
import type { CompanyDraft } from '@/lib/core/request/company-draft';
import { type Draft, draftOf, EMPTY_DRAFT } from '@/lib/core/request/draft';
import type { RequestContent } from '@/lib/core/request/statement';
import { cleanLine } from '@/lib/core/text/line';
import type { Profile } from '@/lib/core/vault/document';

/** Kept for the tab, so that a reload loses nothing and a shared computer keeps nothing. */
export const savedDraft = cached<Draft>('tab', 'draft');

/** The companies that were chosen before the draft's own. */
export const savedOthers = cached<readonly CompanyDraft[]>('tab', 'others');

interface Written {
  readonly draft: Draft;
  readonly others: readonly CompanyDraft[];
}

/** Half-written requests that made way for one that another page started. The newest is last. */
const shelf = cached<readonly Written[]>('tab', 'shelf');

/** What this tab has saved of the open request. */
export const written = (): Written => ({
  draft: { ...EMPTY_DRAFT, ...savedDraft.get() },
  others: savedOthers.get() ?? [],
});

const companiesIn = ({ draft, others }: Written): string[] =>
  [...others, draft].flatMap(
    ({ companyName, companyEmail }) => cleanLine(companyName) || cleanLine(companyEmail) || [],
  );

function open({ draft, others }: Written): void {
  savedDraft.set(draft);
  savedOthers.set(others);
}

/** Starts the wizard on a request that another page has filled in. One that is half written is put aside, and not lost. */
export function beginDraft(draft: Draft): void {
  const current = written();
  const [only, second] = companiesIn(current);
  // The person has already begun to make this very correction.
  if (draft.supersedes && draft.supersedes === current.draft.supersedes && !draft.revises) return;
  const isThisOne = !second && draft.revises && only === draft.companyName;
  if (only && !isThisOne) shelf.set([...(shelf.get() ?? []), current]);
  open({ draft, others: [] });
}

/** The companies of the request that was last put aside. */
export function shelvedCompanies(): string[] {
  const last = shelf.get()?.at(-1);
  return last ? companiesIn(last) : [];
}

/** Drops the open draft for the one that was last put aside. False if there is none. */
export function unshelve(): boolean {
  const last = shelf.get()?.at(-1);
  shelf.set(shelf.get()?.slice(0, -1));
  if (last) open(last);
  return last !== undefined;
}

/** Once a request is sent or deleted, its draft makes way for the next. Another company's draft stays. */
export function finishDraft(done: RequestContent): void {
  const [company] = companiesIn(written());
  if (company && company !== done.controller.name) return;
  const { name, email, address } = draftOf(done);
  if (!unshelve()) open({ draft: { ...EMPTY_DRAFT, name, email, address }, others: [] });
}

/** Fills in who the person is, unless they have begun to say so. */
export function withProfile(draft: Draft, profile: Profile | undefined): Draft {
  if (!profile || draft.name || draft.email || draft.address) return draft;
  return {
    ...draft,
    name: profile.name,
    email: profile.email,
    address: profile.postalAddress.join('\n'),
  };
}

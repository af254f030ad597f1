import { cached } from '@/lib/browser/cache';
import type { CompanyDraft } from '@/lib/core/request/company-draft';
import { type Draft, draftOf, EMPTY_DRAFT } from '@/lib/core/request/draft';
import type { RequestContent } from '@/lib/core/request/statement';
import { cleanLine } from '@/lib/core/text/line';
import type { Profile } from '@/lib/core/vault/document';

/**
 * The wizard's draft. It is stored for this tab only, so that a reload loses nothing and a shared
 * computer keeps nothing.
 */
export const savedDraft = cached<Draft>('tab', 'draft');

/** The other companies of the batch, which were chosen before the one in `savedDraft`. */
export const savedOthers = cached<readonly CompanyDraft[]>('tab', 'others');

interface Written {
  readonly draft: Draft;
  readonly others: readonly CompanyDraft[];
}

/**
 * Unfinished drafts that were put aside when another page started a request. The newest is last.
 */
const shelf = cached<readonly Written[]>('tab', 'shelf');

/** Returns the draft and the other companies that this tab has saved. */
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

/**
 * Makes a request that another page has filled in the wizard's draft. An unfinished draft is put on
 * the shelf, so that it is not lost.
 */
export function beginDraft(draft: Draft): void {
  const current = written();
  const [only, second] = companiesIn(current);
  // Keep the current draft if it already corrects the same request.
  if (draft.supersedes && draft.supersedes === current.draft.supersedes && !draft.revises) return;
  const isThisOne = !second && draft.revises && only === draft.companyName;
  if (only && !isThisOne) shelf.set([...(shelf.get() ?? []), current]);
  open({ draft, others: [] });
}

/** Returns the names of the companies in the draft that was last put on the shelf. */
export function shelvedCompanies(): string[] {
  const last = shelf.get()?.at(-1);
  return last ? companiesIn(last) : [];
}

/** Replaces the open draft with the last one on the shelf. Returns false if the shelf is empty. */
export function unshelve(): boolean {
  const last = shelf.get()?.at(-1);
  shelf.set(shelf.get()?.slice(0, -1));
  if (last) open(last);
  return last !== undefined;
}

/**
 * Clears the draft of a request that was sent or deleted. The last shelved draft takes its place,
 * or else an empty one with the person's details. A draft for another company is left alone.
 */
export function finishDraft(done: RequestContent): void {
  const [company] = companiesIn(written());
  if (company && company !== done.controller.name) return;
  const { name, email, address } = draftOf(done);
  if (!unshelve()) open({ draft: { ...EMPTY_DRAFT, name, email, address }, others: [] });
}

/** Fills in the person's details from their profile, unless they have already typed any of them. */
export function withProfile(draft: Draft, profile: Profile | undefined): Draft {
  if (!profile || draft.name || draft.email || draft.address) return draft;
  return {
    ...draft,
    name: profile.name,
    email: profile.email,
    address: profile.postalAddress.join('\n'),
  };
}

import { useState } from 'react';
import { session } from '@/lib/browser/visitor';
import { type CompanyDraft, companyOf, NO_COMPANY } from '@/lib/core/request/company-draft';
import type { Draft } from '@/lib/core/request/draft';
import { useLanguage } from '../../ui/use-language';
import { savedDraft, savedOthers, withProfile, written } from './saved-draft';

interface State {
  /** The person, what they ask for, and the company whose form is open. */
  readonly draft: Draft;
  readonly others: readonly CompanyDraft[];
}

export interface RequestBatch extends State {
  /** One draft for each request. The last is for the company whose form is open. */
  readonly drafts: readonly Draft[];
  readonly isBlank: boolean;
  readonly edit: (change: Partial<Draft>, index?: number) => void;
  /**
   * Moves the open company to `others`, and opens `others[index]` or, by default, an empty form.
   */
  readonly open: (index?: number) => void;
  readonly remove: (index: number) => void;
  /**
   * Reads the state from the tab's storage again. Call it after the saved draft or the unlocked
   * vault has changed.
   */
  readonly reload: () => void;
}

function saved(): State {
  const { draft, others } = written();
  return { draft: withProfile(draft, session.get()?.profile), others };
}

/** Holds the drafts of a batch: requests to several companies that the person writes together. */
export function useBatch(): RequestBatch {
  const language = useLanguage();
  const [state, setState] = useState(saved);
  const { draft, others } = state;
  const change = (next: (old: State) => State): void =>
    setState((old) => {
      const changed = next(old);
      if (changed.draft !== old.draft) savedDraft.set(changed.draft);
      savedOthers.set(changed.others);
      return changed;
    });
  const isBlank = ![
    draft.companyName,
    draft.companyEmail,
    draft.companyAddress,
    draft.webform,
    draft.companyDomain,
  ]
    .join('')
    .trim();

  return {
    ...state,
    isBlank,
    reload: () => setState(saved),
    drafts: [...others, companyOf(draft)].map((company) => ({
      ...draft,
      ...NO_COMPANY,
      ...company,
      language: company.language ?? language,
    })),
    edit: (fields, index = others.length) =>
      change((old) =>
        index === old.others.length
          ? { ...old, draft: { ...old.draft, ...fields } }
          : {
              ...old,
              others: old.others.map((other, i) => (i === index ? { ...other, ...fields } : other)),
            },
      ),
    open: (index = -1) =>
      change((old) => ({
        draft: { ...old.draft, ...NO_COMPANY, ...old.others[index] },
        others: [
          ...old.others.filter((_, i) => i !== index),
          ...(isBlank ? [] : [companyOf(old.draft)]),
        ],
      })),
    remove: (index) =>
      change((old) => ({ ...old, others: old.others.filter((_, i) => i !== index) })),
  };
}

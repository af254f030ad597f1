import type { Draft, DraftField } from '@/lib/core/request/draft';

export interface QuestionProps {
  readonly draft: Draft;
  readonly edit: (change: Partial<Draft>) => void;
  readonly errorOf: (field: DraftField) => string | undefined;
}

type TextKey =
  | 'companyName'
  | 'companyEmail'
  | 'companyAddress'
  | 'webform'
  | 'companyDomain'
  | 'country'
  | 'name'
  | 'email'
  | 'address'
  | 'details';

interface Bound {
  id: string;
  value: string;
  error?: string;
  onChange: (value: string) => void;
}

export const bind = ({ draft, edit, errorOf }: QuestionProps, id: TextKey): Bound => ({
  id,
  value: draft[id],
  error: errorOf(id),
  onChange: (value: string) => edit({ [id]: value }),
});

export const EMAIL = { inputMode: 'email', autoCapitalize: 'none' } as const;

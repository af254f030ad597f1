import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';

export const QUESTIONS = ['company', 'you', 'data'] as const;
export type Question = (typeof QUESTIONS)[number];

const STEPS = [...QUESTIONS, 'review', 'send'] as const;

export function StepBar({ current }: { current: (typeof STEPS)[number] }): ReactNode {
  const t = useTranslations('request.steps');
  return (
    <ol className="steps" aria-label={t('label')}>
      {STEPS.map((step, i) => (
        <li
          key={step}
          className={i <= STEPS.indexOf(current) ? 'reached' : undefined}
          aria-current={step === current && 'step'}
        >
          {t(step)}
        </li>
      ))}
    </ol>
  );
}

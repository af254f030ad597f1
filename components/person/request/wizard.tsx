'use client';

import { useTranslations } from 'next-intl';
import { lazy, type ReactNode, Suspense, useState } from 'react';
import {
  type Draft,
  type DraftField,
  type DraftProblem,
  EMPTY_DRAFT,
  readDraft,
} from '@/lib/core/request/draft';
import { Actions, Button } from '../../ui/button';
import { Form } from '../../ui/fields';
import { ViewHeading } from '../../ui/layout';
import { ErrorSummary, Notice, type Problem, Waiting } from '../../ui/notice';
import { goToFragment, useFragment } from '../../ui/use-fragment';
import { CompanyQuestion, DataQuestion, PersonQuestion, type QuestionProps } from './questions';
import { savedDraft } from './saved-draft';
import { type Question, QUESTIONS, StepBar } from './steps';

/** Everything that needs cryptography or PDF code starts at the review, and loads with it. */
const Sending = lazy(async () => ({ default: (await import('./sending')).Sending }));

const FORMS: Record<Question, (props: QuestionProps) => ReactNode> = {
  company: CompanyQuestion,
  you: PersonQuestion,
  data: DataQuestion,
};

function questionOf(field: DraftField): Question {
  if (/^(company|country)/.test(field)) return 'company';
  return /^(name|email|address|identifiers)/.test(field) ? 'you' : 'data';
}

export function Wizard({ practice, hasEid }: { practice: boolean; hasEid: boolean }): ReactNode {
  const t = useTranslations('request');
  const [draft, setDraft] = useState<Draft>(() => ({ ...EMPTY_DRAFT, ...savedDraft.get() }));
  const [reviewed, setReviewed] = useState(false);
  const [shown, setShown] = useState<{ question?: Question; problems: Problem[] }>({
    problems: [],
  });
  const fragment = useFragment();
  const { content, problems } = readDraft(draft);

  // The address may name any step, but none is shown before those ahead of it are sound.
  const asked =
    QUESTIONS.includes(fragment as Question) || fragment === 'review' ? fragment : 'company';
  const question = QUESTIONS.find(
    (name) => name === asked || problems.some(({ field }) => questionOf(field) === name),
  );

  if (!question) {
    const change = (name: Question): void => {
      setReviewed(true);
      goToFragment(name);
    };
    return (
      <Suspense fallback={<Waiting>{t('loading')}</Waiting>}>
        <Sending content={content} practice={practice} hasEid={hasEid} onChange={change} />
      </Suspense>
    );
  }

  const index = QUESTIONS.indexOf(question);
  const describe = ({ field, kind, limit = 0 }: DraftProblem): Problem => {
    const name = field.replace(/^identifiers\.\d+\./, '') as 'name';
    return {
      field,
      text:
        kind === 'missing'
          ? t(`missing.${name}`)
          : t(`problems.${kind}`, { field: t(`fields.${name}`), limit }),
    };
  };
  const submit = (): void => {
    const own = problems.filter(({ field }) => questionOf(field) === question);
    setShown({ question, problems: own.map(describe) });
    if (own.length === 0) goToFragment((reviewed ? undefined : QUESTIONS[index + 1]) ?? 'review');
  };
  const edit = (change: Partial<Draft>): void => {
    // Pinned, so that putting an earlier step right does not jump ahead under the person's hands.
    if (fragment && fragment !== question) goToFragment(question, 'replace');
    savedDraft.set({ ...draft, ...change });
    setDraft({ ...draft, ...change });
  };
  const visible = shown.question === question ? shown.problems : [];
  const Fields = FORMS[question];

  return (
    <div className="prose stack" key={question}>
      <StepBar current={question} />
      <ViewHeading>{t(`${question}.title`)}</ViewHeading>
      {draft.supersedes && index === 0 && (
        <Notice>
          <p>{t('correcting', { reference: draft.supersedes })}</p>
          <Button look="link" onClick={() => edit({ supersedes: undefined })}>
            {t('notCorrecting')}
          </Button>
        </Notice>
      )}
      <ErrorSummary problems={visible} />
      <Form onSubmit={submit}>
        <Fields
          draft={draft}
          practice={practice}
          edit={edit}
          errorOf={(field) => visible.find((problem) => problem.field === field)?.text}
        />
        <Actions>
          <Button type="submit" look="primary">
            {t('continue')}
          </Button>
          {index > 0 && (
            <Button look="link" onClick={() => goToFragment(QUESTIONS[index - 1] ?? '')}>
              {t('back')}
            </Button>
          )}
        </Actions>
      </Form>
    </div>
  );
}

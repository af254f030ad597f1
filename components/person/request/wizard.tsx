'use client';

import { useTranslations } from 'next-intl';
import { lazy, type ReactNode, Suspense, useState } from 'react';
import { cached } from '@/lib/browser/cache';
import { hasSeenVault, session } from '@/lib/browser/visitor';
import { type DraftField, type DraftProblem, readDraft } from '@/lib/core/request/draft';
import { LIMITS } from '@/lib/core/request/terms';
import { Actions, Button } from '../../ui/button';
import { Form } from '../../ui/fields';
import { ViewHeading } from '../../ui/layout';
import { ErrorSummary, type Problem, Waiting } from '../../ui/notice';
import { goToFragment, useFragment } from '../../ui/use-fragment';
import { ChosenCompanies } from './chosen-companies';
import { CompanyQuestion } from './company-question';
import { DataQuestion } from './data-question';
import { PersonQuestion } from './person-question';
import type { QuestionProps } from './question-props';
import { StartNotices } from './start-notices';
import { type Question, QUESTIONS, StepBar } from './steps';
import { useBatch } from './use-batch';

/** Loaded lazily, because only the steps from the review on need the cryptography and PDF code. */
const Sending = lazy(async () => ({ default: (await import('./sending')).Sending }));

const WelcomeBack = lazy(async () => ({ default: (await import('./welcome-back')).WelcomeBack }));

/** The person chose to write this request without unlocking first. */
const skippedUnlocking = cached<true>('tab', 'skipped-unlocking');

function questionOf(field: DraftField): Question {
  if (/^(company|country|webform)/.test(field)) return 'company';
  return /^(name|email|address|identifiers)/.test(field) ? 'you' : 'data';
}

interface Props {
  readonly practice: boolean;
  readonly hasEid: boolean;
  readonly hasDirectory: boolean;
}

export function Wizard({ practice, hasEid, hasDirectory }: Props): ReactNode {
  const t = useTranslations('request');
  const batch = useBatch();
  const { draft, drafts, others } = batch;
  const [imported, setImported] = useState(false);
  const [reviewed, setReviewed] = useState(false);
  const [shown, setShown] = useState<{ question?: Question; problems: Problem[] }>({
    problems: [],
  });
  const fragment = useFragment();
  const [unlocking, setUnlocking] = useState(
    () => hasSeenVault() && !session.get() && !skippedUnlocking.get(),
  );
  if (unlocking) {
    const onOpen = (): void => {
      batch.reload();
      setUnlocking(false);
    };
    const onSkip = (): void => {
      skippedUnlocking.set(true);
      setUnlocking(false);
    };
    return (
      <Suspense fallback={<Waiting>{t('loading')}</Waiting>}>
        <WelcomeBack onOpen={onOpen} onSkip={onSkip} />
      </Suspense>
    );
  }

  const read = drafts.map(readDraft);
  const prefixOf = (index: number): string => (index < others.length ? `company${index}.` : '');
  const problems = read.flatMap((one, index) =>
    one.problems.map((problem) => ({
      ...problem,
      id: (problem.field.startsWith('identifiers') ? prefixOf(index) : '') + problem.field,
    })),
  );
  const addressees = read.map(({ content }) =>
    JSON.stringify([content.controller.name, content.answerer]),
  );
  if (new Set(addressees).size < addressees.length)
    problems.push({ id: 'companyName', field: 'companyName', kind: 'twice' });

  // The URL's fragment may name any step, but an earlier step that has problems is shown first.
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
        <Sending
          contents={read.map(({ content }) => content)}
          revised={drafts.flatMap(({ revises }) => revises ?? [])}
          practice={practice}
          hasEid={hasEid}
          onChange={change}
          onFirstDone={() => batch.remove(0)}
        />
      </Suspense>
    );
  }

  const index = QUESTIONS.indexOf(question);
  const describe = ({ id, field, kind, limit = 0 }: DraftProblem & { id: string }): Problem => {
    const name = field.replace(/^identifiers\.\d+\./, '') as 'name';
    return {
      field: id,
      text:
        kind === 'missing'
          ? t(`missing.${name}`)
          : t(`problems.${kind}`, { field: t(`fields.${name}`), limit }),
    };
  };
  /**
   * Shows this step's problems, and returns true if it has none. With `mayBeBlank`, an empty
   * company form is accepted if other companies are chosen. Adding another company passes false.
   */
  const isSound = (mayBeBlank: boolean): boolean => {
    const skipped = mayBeBlank && question === 'company' && batch.isBlank && others.length > 0;
    const own = skipped ? [] : problems.filter(({ field }) => questionOf(field) === question);
    setShown({
      question,
      problems: [...new Map(own.map((problem) => [problem.id, describe(problem)])).values()],
    });
    return own.length === 0;
  };
  const submit = (): void => {
    if (!isSound(true)) return;
    if (question === 'company' && batch.isBlank) batch.open(others.length - 1);
    goToFragment(
      reviewed && (question !== 'company' || others.length === 0)
        ? 'review'
        : (QUESTIONS[index + 1] ?? 'review'),
    );
  };
  const focusStart = (): void =>
    (document.getElementById('directory') ?? document.getElementById('companyName'))?.focus();
  const open = (which?: number): void => {
    if (!isSound(which !== undefined)) return;
    batch.open(which);
    focusStart();
  };
  const visible = shown.question === question ? shown.problems : [];
  const propsOf = (at: number): QuestionProps & { prefix: string } => ({
    draft: at < others.length ? (drafts[at] ?? draft) : draft,
    prefix: prefixOf(at),
    edit(change) {
      // Point the fragment at the step that is shown. Otherwise the wizard would jump to the later
      // step that it names as soon as this one is valid, while the person is still typing.
      if (fragment && fragment !== question) goToFragment(question, 'replace');
      batch.edit(change, at);
    },
    errorOf: (field) => visible.find((problem) => problem.field === prefixOf(at) + field)?.text,
  });
  const props = propsOf(others.length);

  return (
    <div className="prose stack" key={question}>
      <StepBar current={question} />
      <ViewHeading>{t(`${question}.title`)}</ViewHeading>
      {index === 0 && <StartNotices batch={batch} onUnlock={() => setUnlocking(true)} />}
      <ErrorSummary problems={visible} />
      <Form onSubmit={submit}>
        {question === 'company' && (
          <>
            <ChosenCompanies
              companies={others}
              onOpen={open}
              onRemove={(which) => {
                batch.remove(which);
                focusStart();
              }}
            />
            <CompanyQuestion
              {...props}
              practice={practice}
              hasDirectory={hasDirectory || imported}
              onImported={() => setImported(true)}
            />
          </>
        )}
        {question === 'you' && (
          <PersonQuestion {...props} companies={drafts.map((_, at) => propsOf(at))} />
        )}
        {question === 'data' && <DataQuestion {...props} />}
        {question === 'company' && drafts.length >= LIMITS.companies && (
          <p className="hint">{t('several.full', { limit: LIMITS.companies })}</p>
        )}
        <Actions>
          <Button type="submit" look="primary">
            {t('continue')}
          </Button>
          {question === 'company' && drafts.length < LIMITS.companies && (
            <Button onClick={() => open()}>{t('several.add')}</Button>
          )}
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

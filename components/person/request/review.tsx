import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import type { RequestContent } from '@/lib/core/request/statement';
import { useFactsOfRequest } from '../../case/request-facts';
import { Actions, Button } from '../../ui/button';
import { Choice, Fieldset, Form } from '../../ui/fields';
import { Facts, ViewHeading } from '../../ui/layout';
import { ErrorNotice, ErrorSummary, type Problem } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { type Question, QUESTIONS } from './steps';

interface Props {
  readonly contents: readonly RequestContent[];
  readonly onChange: (question: Question) => void;
  readonly onAgree: () => Promise<void>;
}

export function Review({ contents, onChange, onAgree }: Props): ReactNode {
  const t = useTranslations('request.review');
  const all = contents.map(useFactsOfRequest());
  const several = all.length > 1;
  const facts = {
    company: all.map(({ company, identifiers }) => [...company, ...(several ? identifiers : [])]),
    you: all
      .slice(0, 1)
      .map(({ person, identifiers }) =>
        several ? person.filter((fact) => !identifiers.includes(fact)) : person,
      ),
    data: all.slice(0, 1).map(({ data }) => data),
  };
  const [consent, setConsent] = useState(false);
  const [problems, setProblems] = useState<Problem[]>([]);
  const { busy, error, run } = useAction();

  const submit = (): void => {
    setProblems(consent ? [] : [{ field: 'consent', text: t('consentMissing') }]);
    if (consent) run(onAgree);
  };
  const privacy = (text: ReactNode): ReactNode => (
    <a href="/privacy" target="_blank">
      {text}
    </a>
  );
  return (
    <>
      <ViewHeading>{t('title')}</ViewHeading>
      <ErrorSummary problems={problems} />
      <ErrorNotice error={error} />
      {QUESTIONS.map((question) => (
        <section key={question} className="card stack tight">
          <div className="spread">
            <h2>{several && question === 'company' ? t('companies') : t(question)}</h2>
            <Button
              look="link"
              aria-label={`${t('change')}: ${t(question)}`}
              onClick={() => onChange(question)}
            >
              {t('change')}
            </Button>
          </div>
          {facts[question].map((rows, i) => (
            <Facts key={i} facts={rows} />
          ))}
        </section>
      ))}
      <Form onSubmit={submit}>
        <Fieldset
          id="consent"
          label={t('consentTitle')}
          hint={t.rich(
            contents.every(({ channel }) => channel) ? 'consentHintOwn' : 'consentHint',
            { privacy },
          )}
          error={problems[0]?.text}
        >
          <Choice label={t('consent')} checked={consent} onChange={setConsent} />
        </Fieldset>
        <Actions>
          <Button type="submit" look="primary" busy={busy}>
            {t('agree')}
          </Button>
        </Actions>
      </Form>
    </>
  );
}

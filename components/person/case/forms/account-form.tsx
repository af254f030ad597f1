import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { accountConfirmation } from '@/lib/client/person/case/follow-up';
import { Actions, Button } from '../../../ui/button';
import { Form, TextField } from '../../../ui/fields';
import { ErrorNotice, Notice } from '../../../ui/notice';
import { useAction } from '../../../ui/use-action';
import { useTexts } from '../../../ui/use-texts';
import type { CaseProps } from '../case-props';
import { useFollowUp } from '../use-follow-up';

export function AccountForm(props: CaseProps): ReactNode {
  const t = useTranslations('cases.account');
  const { own, record } = props;
  const [code, setCode] = useState('');
  const { busy, error, run } = useAction();
  const send = useFollowUp(props);
  const letters = useTexts(own.statement.language);
  const { awaitedCheck, entries } = record;
  if (!awaitedCheck) return <Notice>{t('none')}</Notice>;

  const theirs = entries[awaitedCheck.asked.seq]?.message?.text;
  return (
    <Form onSubmit={() => run(() => send(accountConfirmation(own, record, code, letters)))}>
      <ErrorNotice error={error} />
      {theirs && (
        <div>
          <p className="hint">{t('theirs')}</p>
          <blockquote dir="auto">{theirs}</blockquote>
        </div>
      )}
      <TextField
        id="account-code"
        className="spaced"
        label={t('label')}
        hint={t('hint')}
        autoComplete="off"
        autoCapitalize="characters"
        value={code}
        onChange={setCode}
      />
      <Actions>
        <Button type="submit" look="primary" busy={busy}>
          {t('send')}
        </Button>
      </Actions>
      <p className="hint">{t('noCode')}</p>
    </Form>
  );
}

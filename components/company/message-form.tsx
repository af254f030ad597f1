import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { IncomingRequest } from '@/lib/client/company/incoming-request';
import { eventsOfType } from '@/lib/core/events/chain';
import { type AnswerType, traitsOf } from '@/lib/core/events/types';
import { newAccountCode } from '@/lib/core/identity/account-check';
import { Actions, Button } from '../ui/button';
import { Form, TextArea } from '../ui/fields';
import { ErrorNotice, Notice } from '../ui/notice';
import { useAction } from '../ui/use-action';
import { useDraft, usePrepared } from '../ui/use-draft';
import type { AnswerProps } from './request-props';

/**
 * The form for an answer that is a message. Each kind of answer has its own draft, so that reasons
 * written for one kind are never sent with another.
 */
export function MessageForm({
  incoming,
  memory,
  record,
  type,
  answer,
  unlessContradicting,
  onSent,
}: AnswerProps & { type: AnswerType; onSent: () => void }): ReactNode {
  const t = useTranslations('answer.kinds');
  const [{ text }, edit, discard] = useDraft(`answer.${incoming.caseId}.${type}`, { text: '' });
  const prepared = usePrepared<Awaited<ReturnType<IncomingRequest['prepareAnswer']>>>();
  const { busy, error, run } = useAction();

  const send = async (): Promise<void> => {
    const give = await prepared(text, () => {
      const code = type === 'account-asked' ? newAccountCode() : undefined;
      const { accountCodes } = memory;
      if (code) accountCodes.set({ ...accountCodes.get(), [incoming.commitmentTo(code)]: code });
      return incoming.prepareAnswer(type, text, code);
    });
    await answer(give);
    discard();
    onSent();
  };
  return (
    <Form onSubmit={() => unlessContradicting(type, () => run(send))}>
      <ErrorNotice error={error} />
      {type === 'extended' && eventsOfType(record.chain, type).length > 0 && (
        <Notice tone="warn">{t('extended.again')}</Notice>
      )}
      <TextArea
        id="text"
        rows={6}
        label={t(traitsOf(type).needsText ? 'text' : 'optionalText')}
        hint={t(`${type}.hint`)}
        value={text}
        onChange={(typed) => edit({ text: typed })}
      />
      <Actions>
        <Button type="submit" look="primary" busy={busy}>
          {t(type === 'account-asked' ? 'makeCode' : 'send')}
        </Button>
      </Actions>
    </Form>
  );
}

import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { MAX_TEXT_LENGTH } from '@/lib/core/events/message';
import { isFromCompany } from '@/lib/core/events/types';
import { printAnswerer } from '@/lib/core/request/answerer';
import { STOCK_REPLIES, stockReply } from '@/lib/core/request/follow-ups';
import { Actions, Button } from '../../../ui/button';
import { Form, TextArea } from '../../../ui/fields';
import { ErrorNotice } from '../../../ui/notice';
import { useAction } from '../../../ui/use-action';
import { useDraft } from '../../../ui/use-draft';
import { useTexts } from '../../../ui/use-texts';
import type { CaseProps } from '../case-props';
import { useFollowUp } from '../use-follow-up';

export function ReplyForm(props: CaseProps): ReactNode {
  const t = useTranslations('cases.reply');
  const { own, record } = props;
  const [{ text }, edit, discard] = useDraft(`reply.${own.entry.id}`, { text: '' });
  const { busy, error, run } = useAction();
  const send = useFollowUp(props);
  const letters = useTexts(own.statement.language);
  const theirs = record.entries.findLast(
    ({ event, message }) => isFromCompany(event.type) && message?.text,
  )?.message?.text;
  const insert = (stock: string): void =>
    edit({ text: [text.trim(), stock].filter(Boolean).join('\n\n') });

  return (
    <Form onSubmit={() => run(() => send({ type: 'replied', text }, discard))}>
      <ErrorNotice error={error} />
      {theirs && (
        <div>
          <p className="hint">{t('theirs')}</p>
          <blockquote dir="auto">{theirs}</blockquote>
        </div>
      )}
      <div className="stack tight">
        <p>{t('stock')}</p>
        <Actions>
          {STOCK_REPLIES.map((name) => (
            <Button key={name} onClick={() => insert(stockReply(name, own.statement, letters))}>
              {t(name)}
            </Button>
          ))}
        </Actions>
      </div>
      <TextArea
        id="text"
        rows={10}
        label={t('label')}
        hint={t(own.statement.channel ? 'hintOwn' : 'hint', {
          address: printAnswerer(own.statement),
          limit: MAX_TEXT_LENGTH,
        })}
        value={text}
        onChange={(typed) => edit({ text: typed })}
      />
      <Actions>
        <Button type="submit" look="primary" busy={busy}>
          {t(own.statement.channel ? 'signOwn' : 'send')}
        </Button>
      </Actions>
    </Form>
  );
}

import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { messageToSend } from '@/lib/client/person/case/case-standing';
import { hasRole } from '@/lib/core/events/types';
import { followUpWording } from '@/lib/core/request/own-dispatch';
import { Actions, Button } from '../../../ui/button';
import { Card } from '../../../ui/layout';
import { ErrorNotice } from '../../../ui/notice';
import { useAction } from '../../../ui/use-action';
import { useTexts } from '../../../ui/use-texts';
import type { CaseProps } from '../case-props';
import { TextToPaste, SendLink } from './send-yourself';

/**
 * In a case that the person sends themselves, shows their last message to the company until they
 * confirm that they have sent it.
 */
export function OwnMessage({ own, record }: CaseProps): ReactNode {
  const t = useTranslations('cases.own.message');
  const { statement, entry } = own;
  const texts = useTexts(statement.language);
  const { busy, error, run } = useAction();
  const { event, message } = messageToSend(own, record) ?? {};
  if (!event || !message || !hasRole(message.type, 'to-company')) return null;
  const noteSent = (): Promise<void> =>
    own.note((noted) => {
      noted.messagesSent = { ...noted.messagesSent, [event.seq]: record.state.today };
    });
  const worded = {
    statement,
    wording: followUpWording(statement, entry.linkSecret, message.type, message.text, texts),
  };
  return (
    <Card title={t('title')}>
      <p>{t('how')}</p>
      <TextToPaste {...worded} />
      <ErrorNotice error={error} />
      <Actions>
        <SendLink {...worded} />
        <Button look="primary" busy={busy} onClick={() => run(noteSent)}>
          {t('sent')}
        </Button>
      </Actions>
    </Card>
  );
}

import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { isOneOf, LETTER_TYPES } from '@/lib/core/events/message';
import { followUpWording } from '@/lib/core/request/own-dispatch';
import { Actions } from '../../ui/button';
import { Card } from '../../ui/layout';
import { useTexts } from '../../ui/use-texts';
import type { CaseProps } from './case-props';
import { TextToPaste, WayOut } from './send-yourself';

/** In a case that the person sends themselves: their message, while it is the last thing that happened. */
export function OwnMessage({ own: { statement, entry }, record }: CaseProps): ReactNode {
  const t = useTranslations('cases.own.message');
  const texts = useTexts(statement.language);
  const message = record.entries.at(-1)?.message;
  if (!statement.channel || !message || !isOneOf(LETTER_TYPES, message.type)) return null;
  const worded = {
    statement,
    wording: followUpWording(statement, entry.linkSecret, message.type, message.text, texts),
  };
  return (
    <Card title={t('title')}>
      <p>{t('how')}</p>
      <TextToPaste {...worded} />
      <Actions>
        <WayOut {...worded} />
      </Actions>
    </Card>
  );
}

import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback } from 'react';
import type { CaseRecord } from '@/lib/client/case-record';
import type { OwnCase } from '@/lib/client/own-case';
import type { Linked } from '@/lib/core/events/chain';
import { cleanLine } from '@/lib/core/text/line';
import { StampNote } from '../../case/stamp-note';
import { ErrorNotice } from '../../ui/notice';
import { useFormats } from '../../ui/use-formats';
import { useLoaded } from '../../ui/use-loaded';

export function Timeline({ own, record }: { own: OwnCase; record: CaseRecord }): ReactNode {
  const t = useTranslations('cases.timeline');
  const { day, time, size } = useFormats();
  const { chain, state, deadline, stamps } = record;
  const { controller, answerer, practice } = own.statement;
  const valuesOf = (event: Linked): Record<string, string> => ({
    company: controller.name,
    address: answerer.address,
    size: event.type === 'delivered' ? size(event.facts.bytes) : '',
    by: event.type === 'erased' ? event.facts.by : '',
  });
  return (
    <section className="stack">
      <h2>{t('title')}</h2>
      <ol className="timeline">
        {chain.events.map((event) => (
          <li key={event.hash} className={event.type}>
            <strong>{t(`${event.type}.title`, valuesOf(event))}</strong>
            <p>{t(`${event.type}.text`, valuesOf(event))}</p>
            {'smtp.json' in event.parts && (
              <RelayReply own={own} commitment={event.parts['smtp.json']} />
            )}
            <p className="hint">
              {time(event.time)} · <StampNote proof={stamps.get(event.hash)} practice={practice} />
            </p>
          </li>
        ))}
        {deadline && state.stage === 'waiting' && (
          <li className="ahead">
            <strong>{t('lastDay')}</strong>
            <p className="hint">{day(deadline.lastDay)}</p>
          </li>
        )}
      </ol>
      <p className="hint">{t('kept', { day: day(record.expiresAt) })}</p>
    </section>
  );
}

function RelayReply({ own, commitment }: { own: OwnCase; commitment: string }): ReactNode {
  const t = useTranslations('cases.timeline');
  const { value, error } = useLoaded(
    useCallback(() => own.smtpRecord(commitment), [own, commitment]),
  );
  return value ? (
    <p className="hint">{t('reply', { reply: cleanLine(value.reply) })}</p>
  ) : (
    <ErrorNotice error={error} />
  );
}

import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback } from 'react';
import { download } from '@/lib/browser/download';
import { prepareFollowUp } from '@/lib/client/person/case/follow-up';
import type { OwnCase } from '@/lib/client/person/case/own-case';
import { openParts } from '@/lib/client/shared/case-record';
import { eventsOfType } from '@/lib/core/events/chain';
import { chronology, type ChronologyRow } from '@/lib/core/events/chronology';
import { commitmentsOf } from '@/lib/core/events/event';
import { fileOf } from '@/lib/core/events/opened-event';
import { cleanLine } from '@/lib/core/text/line';
import { StampNote } from '../../case/stamp-note';
import { Timeline } from '../../case/timeline';
import { Actions, Button } from '../../ui/button';
import { ErrorNotice } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { useFormats } from '../../ui/use-formats';
import { useLoaded } from '../../ui/use-loaded';
import { useTexts } from '../../ui/use-texts';
import type { CaseProps } from './case-props';
import { MailNote } from './mail-note';

export function History(props: CaseProps): ReactNode {
  const t = useTranslations('cases.timeline');
  const { day } = useFormats();
  const texts = useTexts();
  const { own, record } = props;
  const { stage, deadline, complaint, today } = record.state;
  const ahead = [
    ...(deadline && stage === 'waiting' ? [{ title: t('lastDay'), day: deadline.lastDay }] : []),
    ...(complaint && stage !== 'settled' && today <= complaint.newsDue
      ? [{ title: t('newsDue'), day: complaint.newsDue }]
      : []),
    ...eventsOfType(record.chain, 'delivered').flatMap(({ facts, time }) =>
      record.deliveries
        .filter(({ id }) => id === facts.delivery)
        .map(({ expiresAt }) => ({ title: t('dataDeleted', { day: day(time) }), day: expiresAt })),
    ),
    { title: t('caseDeleted'), day: record.expiresAt },
  ].sort((a, b) => a.day.localeCompare(b.day));
  const more = (row: ChronologyRow): ReactNode => {
    const smtp = commitmentsOf(row.entry.event)['smtp.json'];
    if (smtp) return <RelayReply own={own} commitment={smtp} />;
    return (
      <>
        {(row.entry.event.type === 'reported' || row.entry.message?.dkim) && (
          <MailNote {...props} entry={row.entry} />
        )}
        <NoteActions {...props} row={row} />
      </>
    );
  };
  return (
    <section className="stack">
      <h2>{t('title')}</h2>
      <Timeline
        rows={chronology(record.entries, own.statement, 'person', texts)}
        dating={({ entry }) => (
          <StampNote
            stamps={record.stamps.get(entry.event.hash)}
            practice={own.statement.practice}
          />
        )}
        more={more}
        ahead={ahead}
      />
      <p className="hint">{t('kept')}</p>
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

function NoteActions({
  own,
  onChange,
  row: { entry, retracted },
}: CaseProps & { row: ChronologyRow }): ReactNode {
  const t = useTranslations('cases.timeline');
  const { busy, error, run } = useAction();
  const { event, message } = entry;
  if (!message?.account || message.account.what === 'retraction' || retracted) return null;

  const saveFile = async (name: string): Promise<void> => {
    const file = fileOf(
      await openParts(event, (commitment) => own.part(commitment), 'file.eml', 'file.pdf'),
    );
    if (file) download(name, file.content);
  };
  const retract = async (): Promise<void> => {
    await (
      await prepareFollowUp(own, {
        type: 'noted',
        text: '',
        account: { what: 'retraction', of: event.seq },
      })
    )();
    onChange();
  };
  const name = message.file?.name;
  return (
    <>
      <ErrorNotice error={error} />
      <Actions>
        {name && (
          <Button look="link" busy={busy} onClick={() => run(() => saveFile(name))}>
            {t('saveFile')}
          </Button>
        )}
        <Button look="link" busy={busy} onClick={() => run(retract)}>
          {t('retract')}
        </Button>
      </Actions>
    </>
  );
}

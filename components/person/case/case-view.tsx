import { useTranslations } from 'next-intl';
import { type ReactNode, useEffect } from 'react';
import type { OwnCase } from '@/lib/client/person/case/own-case';
import { catchUp } from '@/lib/client/person/log/catch-up';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { eventsOfType } from '@/lib/core/events/chain';
import { SECOND } from '@/lib/core/time';
import { DeadlineSteps, RefusalDate } from '../../case/deadline-steps';
import { ViewHeading } from '../../ui/layout';
import { ErrorNotice, Notice, StaleNotice, Waiting } from '../../ui/notice';
import { fragmentLink, goToFragment } from '../../ui/use-fragment';
import { useTexts } from '../../ui/use-texts';
import { ComplaintWizard } from '../complaint/complaint-wizard';
import { SheetOnlyNotice } from '../vault/vault-settings';
import type { CaseProps, Task } from './case-props';
import { DataView } from './deliveries/data-view';
import { DeliveryCard } from './deliveries/delivery-card';
import { Transfers } from './deliveries/transfers';
import { AccountForm } from './forms/account-form';
import { ForwardForm } from './forms/forward-form';
import { NoteForm } from './forms/note-form';
import { ReplyForm } from './forms/reply-form';
import { FrozenNotice, HeldView } from './held-view';
import { History } from './history';
import { NextStep, OtherSteps } from './next-steps';
import { ProvenCard } from './proven-card';
import { RequestCard } from './request-card';
import { OwnMessage } from './sending/own-message';
import { Replacement, SendAgain } from './sending/send-again';
import { SendYourself } from './sending/send-yourself';
import { SkipAhead } from './skip-ahead';
import { SaveUnreadEvidence } from './unread-case-view';
import { useLiveCase } from './use-live-case';
import { useStandingText } from './use-standing-text';

interface Props {
  readonly own: OwnCase;
  readonly instance: InstanceDescription;
  readonly task?: string;
  readonly subject?: string;
  readonly onDeleted: () => void;
}

const TASKS: Record<Task, (props: CaseProps) => ReactNode> = {
  reply: ReplyForm,
  account: AccountForm,
  note: NoteForm,
  complaint: ComplaintWizard,
  data: DataView,
  forward: ForwardForm,
  held: HeldView,
};

const isTask = (name: string): name is Task => Object.hasOwn(TASKS, name);

export function CaseView({ own, instance, task, subject, onDeleted }: Props): ReactNode {
  const t = useTranslations('cases');
  useTexts(own.statement.language);
  const texts = useTexts();
  const live = useLiveCase(own, instance, 8 * SECOND);
  const { standing, record, error, stale, reload } = live;
  const described = useStandingText(own, live);

  // Update the person's log once the case has bounced, or has more events than `created` and
  // `sent`. The log's own page catches up on the other cases, and retries whatever fails here.
  const events = record?.entries.length ?? 0;
  useEffect(() => {
    if (events > 2 || standing === 'bounced') catchUp([own], texts).catch(() => undefined);
  }, [own, events, standing, texts]);

  const onChange = (): void => {
    reload();
    if (task) goToFragment(own.entry.id);
  };
  const via = own.statement.channel?.kind;
  const props = record && { own, instance, record, subject, onChange };

  if (props && task !== undefined && isTask(task)) {
    const View = TASKS[task];
    return (
      <div className={subject ? 'stack' : 'prose stack'} key={`${task} ${subject ?? ''}`}>
        <a {...fragmentLink(own.entry.id)}>{t('backToCase')}</a>
        <ViewHeading above={own.statement.controller.name}>{t(`tasks.${task}`)}</ViewHeading>
        <View {...props} />
      </div>
    );
  }
  return (
    <div className="stack">
      <a className="no-print" {...fragmentLink('')}>
        {t('all')}
      </a>
      <ViewHeading above={t('yourRequestTo')}>{own.statement.controller.name}</ViewHeading>
      <div className="with-aside">
        <div className="stack">
          {!described && <Waiting>{t('loading')}</Waiting>}
          <StaleNotice stale={stale} />
          <div role="status">
            {described && (
              <Notice tone={described.tone} title={described.headline}>
                <p>{described.next}</p>
                {described.dataToo && <p>{described.dataToo}</p>}
                {record && <RefusalDate state={record.state} />}
                {(standing === 'bounced' || standing === 'unsent') && (
                  <SendAgain own={own} bounced={standing === 'bounced'} />
                )}
                {standing === 'replaced' && <Replacement own={own} />}
                {standing === 'unsupported' && (
                  <SaveUnreadEvidence stored={own} instance={instance} />
                )}
                {props && standing && <NextStep {...props} standing={standing} />}
                {record && <DeadlineSteps state={record.state} />}
              </Notice>
            )}
          </div>
          {standing === 'unreadable' && <ErrorNotice error={error} />}
          {props && <FrozenNotice {...props} />}
          {props && via && standing === 'ready' && <SendYourself {...props} via={via} />}
          {props && <OwnMessage {...props} />}
          {props && <SkipAhead {...props} />}
          <SheetOnlyNotice vault={own.vault} />
          {props && <Deliveries {...props} />}
          {props && <Transfers {...props} />}
          {props && <History {...props} />}
        </div>
        <div className="stack">
          {props && <OtherSteps {...props} />}
          {props && <ProvenCard {...props} />}
          <RequestCard own={own} record={record} onDeleted={onDeleted} />
        </div>
      </div>
    </div>
  );
}

const Deliveries = ({ own, record, onChange }: CaseProps): ReactNode =>
  eventsOfType(record.chain, 'delivered')
    .reverse()
    .map((event) => {
      const stored = record.deliveries.find(({ id }) => id === event.facts.delivery);
      return (
        stored && (
          <DeliveryCard
            key={event.hash}
            own={own}
            event={event}
            expiresAt={stored.expiresAt}
            onErased={onChange}
          />
        )
      );
    });

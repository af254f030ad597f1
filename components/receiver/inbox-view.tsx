import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import type { Inbox } from '@/lib/client/receiver/inbox';
import { SECOND } from '@/lib/core/time';
import { Actions, Button } from '../ui/button';
import { ConfirmButton } from '../ui/confirm';
import { Copyable } from '../ui/copyable';
import { Card, Details, ViewHeading } from '../ui/layout';
import { ErrorNotice, Waiting } from '../ui/notice';
import { useLoaded, usePolling } from '../ui/use-loaded';
import { ArrivalCard } from './arrival-card';
import { OfferFacts } from './offer-facts';

const PAGE = 10;

export function InboxView({ inbox, onClose }: { inbox: Inbox; onClose: () => void }): ReactNode {
  const t = useTranslations('transfer.inbox');
  const common = useTranslations('common');
  const {
    settled,
    value: arrivals = [],
    error,
    reload,
  } = useLoaded(useCallback(() => inbox.arrivals(), [inbox]));
  usePolling(reload, 8 * SECOND);
  const [shown, setShown] = useState(PAGE);
  return (
    <div className="stack">
      <ViewHeading above={t('eyebrow')}>{inbox.offer.receiver.name}</ViewHeading>
      <div className="with-aside">
        <div className="stack">
          {!settled && <Waiting>{common('loading')}</Waiting>}
          <ErrorNotice error={error} />
          {settled && !error && arrivals.length === 0 && (
            <Card title={t('emptyTitle')}>
              <p>{t('empty')}</p>
            </Card>
          )}
          {arrivals.slice(0, shown).map((arrival) => (
            <ArrivalCard key={arrival.ticket} inbox={inbox} arrival={arrival} />
          ))}
          {arrivals.length > shown && (
            <Button look="link" onClick={() => setShown(shown + PAGE)}>
              {common('showMore', { count: arrivals.length - shown })}
            </Button>
          )}
        </div>
        <Card title={t('linkTitle')}>
          <p>{t('linkHint')}</p>
          <Copyable name={t('linkTitle')} label={t('copy')} text={inbox.link} />
          <Details summary={t('offer')}>
            <OfferFacts offer={inbox.offer} />
          </Details>
          <p className="hint">{t.rich('script', { code: (text) => <code>{text}</code> })}</p>
          <Actions>
            <Button onClick={onClose}>{t('lock')}</Button>
            <ConfirmButton
              label={t('delete')}
              question={t('deleteQuestion')}
              consequence={t('deleteConsequence')}
              yes={t('deleteYes')}
              onConfirm={() => inbox.delete().then(onClose)}
            />
          </Actions>
        </Card>
      </div>
    </div>
  );
}

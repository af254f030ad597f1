import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import { pageCipher } from '@/lib/browser/page-cipher';
import type { OwnCase } from '@/lib/client/own-case';
import { isHandbackError } from '@/lib/core/errors';
import type { Linked } from '@/lib/core/events/chain';
import type { EventOf } from '@/lib/core/events/event';
import { DeliveryFiles } from '../../case/delivery-files';
import { Actions, Button } from '../../ui/button';
import { ConfirmButton } from '../../ui/confirm';
import { Card } from '../../ui/layout';
import { ErrorNotice, Notice, Waiting } from '../../ui/notice';
import { useFormats } from '../../ui/use-formats';
import { useLoaded } from '../../ui/use-loaded';

interface Props {
  readonly own: OwnCase;
  readonly event: Linked<EventOf<'delivered'>>;
  readonly expiresAt: string;
  readonly onErased: () => void;
}

/** A longer list waits for a press, so that no company can make the case's page unusable with one. */
const UNASKED_MANIFEST_BYTES = 16_000_000;

export function DeliveryCard({ own, event: latest, expiresAt, onErased }: Props): ReactNode {
  const t = useTranslations('cases.delivery');
  const explain = useTranslations('errors');
  const { day, size } = useFormats();
  // An event never changes, though each poll brings a new copy of it.
  const [event] = useState(latest);
  const [mostBytes, setMostBytes] = useState(UNASKED_MANIFEST_BYTES);
  const {
    settled,
    value: delivery,
    error,
    reload,
  } = useLoaded(useCallback(() => own.delivery(event, mostBytes), [own, event, mostBytes]));

  const erase = async (): Promise<void> => {
    await own.eraseDelivery(event.facts.delivery);
    onErased();
  };
  const extent = { size: size(event.facts.bytes), day: day(expiresAt) };

  return (
    <Card title={t('title', { day: day(event.time) })}>
      {!settled && <Waiting>{t('opening')}</Waiting>}
      {isHandbackError(error, 'list-large') ? (
        <Notice>
          <p>{explain(error.code, error.details)}</p>
          <Button look="primary" onClick={() => setMostBytes(Infinity)}>
            {t('openList')}
          </Button>
        </Notice>
      ) : (
        <ErrorNotice error={error}>
          <Button onClick={reload}>{t('tryAgain')}</Button>
        </ErrorNotice>
      )}
      {delivery && (
        <>
          <p>
            {delivery.manifest.kind === 'message'
              ? t('summaryMessage', extent)
              : t('summary', { count: delivery.manifest.files.length, ...extent })}
          </p>
          <DeliveryFiles
            stored={delivery}
            cipher={pageCipher()}
            name={`${own.statement.controller.name} ${event.time.slice(0, 10)}`}
            envelope={() => own.envelope(event)}
          />
        </>
      )}
      <Actions>
        <ConfirmButton
          label={t('delete')}
          question={t('deleteQuestion')}
          consequence={t('deleteConsequence')}
          yes={t('deleteYes')}
          onConfirm={erase}
        />
      </Actions>
    </Card>
  );
}

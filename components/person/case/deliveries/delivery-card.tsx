import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import { pageCipher } from '@/lib/browser/page-cipher';
import type { OwnCase } from '@/lib/client/person/case/own-case';
import { localDay } from '@/lib/core/deadline/day';
import type { Linked } from '@/lib/core/events/chain';
import type { EventOf } from '@/lib/core/events/event';
import { DeliveryFiles } from '../../../case/delivery-files';
import { WithManifest } from '../../../case/with-manifest';
import { Actions } from '../../../ui/button';
import { ConfirmButton } from '../../../ui/confirm';
import { Card } from '../../../ui/layout';
import { useFormats } from '../../../ui/use-formats';
import { fragmentLink } from '../../../ui/use-fragment';
import { taskFragment } from '../case-props';

interface Props {
  readonly own: OwnCase;
  readonly event: Linked<EventOf<'delivered'>>;
  readonly expiresAt: string;
  readonly onErased: () => void;
}

export function DeliveryCard({ own, event: latest, expiresAt, onErased }: Props): ReactNode {
  const t = useTranslations('cases.delivery');
  const { day, size } = useFormats();
  // An event never changes, but each poll returns a new object. Keep the first, so that the
  // manifest is not loaded again.
  const [event] = useState(latest);
  const load = useCallback((most: number) => own.delivery(event, most), [own, event]);

  const erase = async (): Promise<void> => {
    await own.eraseDelivery(event.facts.delivery);
    onErased();
  };
  const extent = { size: size(event.facts.bytes), day: day(expiresAt) };

  return (
    <Card title={t('title', { day: day(event.time) })}>
      <WithManifest load={load}>
        {(delivery) => (
          <>
            <p>
              {delivery.manifest.kind === 'message'
                ? t('summaryMessage', extent)
                : t('summary', { count: delivery.manifest.files.length, ...extent })}
            </p>
            <Actions>
              <a
                className="button secondary"
                {...fragmentLink(taskFragment(own, 'data', event.facts.delivery))}
              >
                {t('look')}
              </a>
              <a
                className="button secondary"
                {...fragmentLink(taskFragment(own, 'forward', event.facts.delivery))}
              >
                {t('forward')}
              </a>
            </Actions>
            <DeliveryFiles
              stored={delivery}
              cipher={pageCipher()}
              name={`${own.statement.controller.name} ${localDay(event.time)}`}
              envelope={() => own.envelope(event)}
            />
          </>
        )}
      </WithManifest>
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

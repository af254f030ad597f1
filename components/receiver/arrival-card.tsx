import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import { download } from '@/lib/browser/download';
import { pageFonts } from '@/lib/browser/instance';
import { pageCipher } from '@/lib/browser/page-cipher';
import type { Inbox } from '@/lib/client/receiver/inbox';
import { isGone, Received } from '@/lib/client/receiver/received';
import { localDay } from '@/lib/core/deadline/day';
import { listedIn } from '@/lib/core/delivery/manifest';
import type { Arrival } from '@/lib/core/transfer/inbox';
import { DeliveryFiles } from '../case/delivery-files';
import { WithManifest } from '../case/with-manifest';
import { Actions, Button } from '../ui/button';
import { ConfirmButton } from '../ui/confirm';
import { FileList } from '../ui/file-list';
import { Card, Facts } from '../ui/layout';
import { ErrorNotice, Tag, Waiting } from '../ui/notice';
import { useAction } from '../ui/use-action';
import { useFormats } from '../ui/use-formats';
import { useLoaded } from '../ui/use-loaded';
import { useTexts } from '../ui/use-texts';
import { STATUS_TONES } from './offer-facts';

export function ArrivalCard({ inbox, arrival }: { inbox: Inbox; arrival: Arrival }): ReactNode {
  const t = useTranslations('transfer.arrival');
  const common = useTranslations('common');
  const { time } = useFormats();
  const { value, error, reload } = useLoaded(
    useCallback(() => Received.open(inbox, arrival), [inbox, arrival]),
  );
  if (value) return <Opened first={value} />;
  return (
    <Card title={time(arrival.time)}>
      {!error && <Waiting>{common('loading')}</Waiting>}
      {isGone(error) ? (
        <p className="hint">{t('gone')}</p>
      ) : (
        <ErrorNotice error={error}>
          <Button onClick={reload}>{common('tryAgain')}</Button>
        </ErrorNotice>
      )}
    </Card>
  );
}

function Opened({ first }: { first: Received }): ReactNode {
  const t = useTranslations('transfer');
  const texts = useTexts();
  const { time, day, size } = useFormats();
  const [received, setReceived] = useState(first);
  const { busy, error, run } = useAction();
  const load = useCallback((most: number) => first.delivery(most), [first]);
  const { request, event, status, expiresAt } = received;
  const { person, controller } = request.statement;
  const decide = async (accepted: boolean): Promise<void> =>
    setReceived(await received.decide(accepted));
  const saveReceipt = async (): Promise<void> =>
    download(`transfer-${event.case}-${event.seq}.pdf`, await received.receipt(pageFonts, texts));

  return (
    <Card>
      <div className="spread">
        <h2>{person.name}</h2>
        <span role="status">
          <Tag tone={STATUS_TONES[status]}>{t(`statuses.${status}`)}</Tag>
        </span>
      </div>
      <p>{t(`arrival.${event.type}`, { company: controller.name })}</p>
      <Facts
        facts={[
          [t('arrival.mailbox'), person.email],
          [t('arrival.arrived'), `${time(event.time)} · ${size(event.facts.bytes)}`],
          [t('arrival.until'), expiresAt && day(expiresAt)],
        ]}
      />
      <p className="hint">{t('arrival.proven')}</p>
      {expiresAt && (
        <WithManifest load={load}>
          {(stored) =>
            status === 'accepted' ? (
              <DeliveryFiles
                stored={stored}
                cipher={pageCipher()}
                name={`${person.name} ${localDay(event.time)}`}
              />
            ) : (
              <FileList files={listedIn(stored.manifest)} />
            )
          }
        </WithManifest>
      )}
      <ErrorNotice error={error} />
      <Actions>
        {status === 'waiting' ? (
          <>
            <Button look="primary" busy={busy} onClick={() => run(() => decide(true))}>
              {t('arrival.accept')}
            </Button>
            <ConfirmButton
              label={t('arrival.decline')}
              question={t('arrival.declineQuestion')}
              consequence={t('arrival.declineConsequence')}
              yes={t('arrival.declineYes')}
              onConfirm={() => decide(false)}
            />
          </>
        ) : (
          <Button look="link" busy={busy} onClick={() => run(saveReceipt)}>
            {t('receipt')}
          </Button>
        )}
      </Actions>
    </Card>
  );
}

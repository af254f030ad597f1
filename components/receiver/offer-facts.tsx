import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { printFingerprint } from '@/lib/core/text/line';
import type { Offer } from '@/lib/core/transfer/offer';
import { Facts } from '../ui/layout';
import type { Tone } from '../ui/notice';

export const STATUS_TONES = {
  waiting: 'warn',
  accepted: 'good',
  declined: 'info',
  gone: 'info',
} as const satisfies Record<string, Tone>;

export function OfferFacts({ offer: { receiver, categories } }: { offer: Offer }): ReactNode {
  const t = useTranslations('transfer.offer');
  const category = useTranslations('categories');
  return (
    <>
      <Facts
        facts={[
          [t('purpose'), <bdi key="purpose">{receiver.purpose}</bdi>],
          [t('needs'), categories.map((one) => category(one)).join('\n')],
          [t('mailbox'), receiver.address],
          [t('key'), printFingerprint(receiver.fingerprint)],
        ]}
      />
      <p className="hint">{t('proven')}</p>
    </>
  );
}

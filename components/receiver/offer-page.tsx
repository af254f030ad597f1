'use client';

import { useRouter } from 'next/navigation';
import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback } from 'react';
import { pageApi } from '@/lib/browser/instance';
import { fetchOffer } from '@/lib/client/shared/offer';
import { offerLink } from '@/lib/core/transfer/offer';
import { savedDraft, written } from '../person/request/saved-draft';
import { Button } from '../ui/button';
import { Card, ViewHeading } from '../ui/layout';
import { ErrorNotice, Waiting } from '../ui/notice';
import { goToFragment, useFragment } from '../ui/use-fragment';
import { useLoaded } from '../ui/use-loaded';
import { OfferFacts } from './offer-facts';
import { lastOfferLink, OfferField } from './offer-field';

/** The page that a receiver's link opens. It shows the offer to the receiver's customers. */
export function OfferPage(): ReactNode {
  const t = useTranslations('transfer.offer');
  const common = useTranslations('common');
  const router = useRouter();
  const fragment = useFragment();
  const {
    settled,
    value: offer,
    error,
  } = useLoaded(
    useCallback(async () => (fragment ? fetchOffer(pageApi(), fragment) : undefined), [fragment]),
  );
  if (!settled) return <Waiting>{common('loading')}</Waiting>;
  if (!offer)
    return (
      <div className="prose stack">
        <ViewHeading>{t('untitled')}</ViewHeading>
        <ErrorNotice error={error} />
        <OfferField onOffer={({ receiver }) => goToFragment(receiver.fingerprint)} />
      </div>
    );

  const { receiver, categories } = offer;
  const request = (): void => {
    savedDraft.set({
      ...written().draft,
      receiver,
      everything: false,
      categories,
      access: false,
    });
    router.push('/request');
  };
  const forward = (): void => {
    lastOfferLink.set(offerLink(location.origin, receiver.fingerprint));
    router.push('/cases');
  };
  return (
    <div className="prose stack">
      <ViewHeading above={t('eyebrow')}>{t('title', { name: receiver.name })}</ViewHeading>
      <Card>
        <OfferFacts offer={offer} />
      </Card>
      <Card title={t('directTitle')}>
        <p>{t('direct', { name: receiver.name })}</p>
        <Button look="primary" onClick={request}>
          {t('directButton')}
        </Button>
      </Card>
      <Card title={t('forwardTitle')}>
        <p>{t('forward')}</p>
        <Button onClick={forward}>{t('forwardButton')}</Button>
      </Card>
    </div>
  );
}

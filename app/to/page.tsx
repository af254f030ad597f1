import type { ReactNode } from 'react';
import { FullPage } from '@/app/full-page';
import { titled } from '@/app/page-support';
import { OfferPage } from '@/components/receiver/offer-page';

export const generateMetadata = titled('to');

export default function Page(): ReactNode {
  return (
    <FullPage>
      <OfferPage />
    </FullPage>
  );
}

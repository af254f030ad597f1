import type { ReactNode } from 'react';
import { FullPage } from '@/app/full-page';
import { describeInstance, titled } from '@/app/page-support';
import { ReceivePage } from '@/components/receiver/receive-page';

export const generateMetadata = titled('receive');

export default async function Page(): Promise<ReactNode> {
  return (
    <FullPage>
      <ReceivePage practice={(await describeInstance()).practice} />
    </FullPage>
  );
}

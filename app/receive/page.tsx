import type { ReactNode } from 'react';
import { DataPage } from '@/app/data-page';
import { describeInstance, titled } from '@/app/page-support';
import { ReceivePage } from '@/components/receiver/receive-page';

export const generateMetadata = titled('receive');

export default async function Page(): Promise<ReactNode> {
  return (
    <DataPage>
      <ReceivePage practice={(await describeInstance()).practice} />
    </DataPage>
  );
}

import type { ReactNode } from 'react';
import { DataPage } from '@/app/data-page';
import { describeInstance, titled } from '@/app/page-support';
import { Cases } from '@/components/person/cases/cases';

export const generateMetadata = titled('cases');

export default async function Page(): Promise<ReactNode> {
  return (
    <DataPage>
      <Cases instance={await describeInstance()} />
    </DataPage>
  );
}

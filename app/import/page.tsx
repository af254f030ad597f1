import type { ReactNode } from 'react';
import { DataPage } from '@/app/data-page';
import { describeInstance, titled } from '@/app/page-support';
import { ImportPage } from '@/components/person/own-data/import-page';

export const generateMetadata = titled('import');

export default async function Page(): Promise<ReactNode> {
  return (
    <DataPage>
      <ImportPage instance={await describeInstance()} />
    </DataPage>
  );
}

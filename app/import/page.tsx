import type { ReactNode } from 'react';
import { FullPage } from '@/app/full-page';
import { describeInstance, titled } from '@/app/page-support';
import { ImportPage } from '@/components/person/import/import-page';

export const generateMetadata = titled('import');

export default async function Page(): Promise<ReactNode> {
  return (
    <FullPage>
      <ImportPage instance={await describeInstance()} />
    </FullPage>
  );
}

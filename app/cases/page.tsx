import type { ReactNode } from 'react';
import { FullPage } from '@/app/full-page';
import { describeInstance, titled } from '@/app/page-support';
import { Cases } from '@/components/person/cases-page';

export const generateMetadata = titled('cases');

export default async function Page(): Promise<ReactNode> {
  return (
    <FullPage>
      <Cases instance={await describeInstance()} />
    </FullPage>
  );
}

import type { ReactNode } from 'react';
import { describeInstance, titled } from '@/app/page-support';
import { Wizard } from '@/components/person/request/wizard';
import { InBrowser } from '@/components/ui/in-browser';

export const generateMetadata = titled('request');

export default async function Page(): Promise<ReactNode> {
  const { practice, eidProviders } = await describeInstance();
  return (
    <InBrowser>
      <Wizard practice={practice} hasEid={eidProviders.length > 0} />
    </InBrowser>
  );
}

import type { ReactNode } from 'react';
import { describeInstance, titled } from '@/app/page-support';
import { Wizard } from '@/components/person/request/wizard';
import { InBrowser } from '@/components/ui/in-browser';
import { currentInstance } from '@/lib/server/current-instance';

export const generateMetadata = titled('request');

export default async function Page(): Promise<ReactNode> {
  const { practice, eidProviders, wallet } = await describeInstance();
  const hasDirectory = Boolean(await currentInstance().context.directory.edition());
  return (
    <InBrowser>
      <Wizard
        practice={practice}
        hasEid={eidProviders.length > 0 || wallet !== undefined}
        hasDirectory={hasDirectory}
      />
    </InBrowser>
  );
}

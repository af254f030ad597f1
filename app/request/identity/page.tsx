import type { ReactNode } from 'react';
import { describeInstance, titled } from '@/app/page-support';
import { IdentityPage } from '@/components/person/identity/identity-page';
import { InBrowser } from '@/components/ui/in-browser';

export const generateMetadata = titled('identity');

export default async function Page(): Promise<ReactNode> {
  return (
    <InBrowser>
      <IdentityPage instance={await describeInstance()} />
    </InBrowser>
  );
}

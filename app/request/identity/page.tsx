import type { ReactNode } from 'react';
import { FullPage } from '@/app/full-page';
import { describeInstance, titled } from '@/app/page-support';
import { IdentityPage } from '@/components/person/identity/identity-page';

export const generateMetadata = titled('identity');

export default async function Page(): Promise<ReactNode> {
  return (
    <FullPage>
      <IdentityPage instance={await describeInstance()} />
    </FullPage>
  );
}

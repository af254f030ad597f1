import type { ReactNode } from 'react';
import { FullPage } from '@/app/full-page';
import { describeInstance, titled } from '@/app/page-support';
import { VerifyPage } from '@/components/verify/verify-page';

export const generateMetadata = titled('verify');

export default async function Page(): Promise<ReactNode> {
  return (
    <FullPage>
      <VerifyPage instance={await describeInstance()} />
    </FullPage>
  );
}

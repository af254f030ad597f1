import type { ReactNode } from 'react';
import { describeInstance, titled } from '@/app/page-support';
import { InBrowser } from '@/components/ui/in-browser';
import { VerifyPage } from '@/components/verify/verify-page';

export const generateMetadata = titled('verify');

export default async function Page(): Promise<ReactNode> {
  return (
    <InBrowser>
      <VerifyPage instance={await describeInstance()} />
    </InBrowser>
  );
}

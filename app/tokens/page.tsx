import type { ReactNode } from 'react';
import { describeInstance, titled } from '@/app/page-support';
import { TokensPage } from '@/components/company/tokens-page';
import { InBrowser } from '@/components/ui/in-browser';

export const generateMetadata = titled('tokens');

export default async function Page(): Promise<ReactNode> {
  return (
    <InBrowser>
      <TokensPage practice={(await describeInstance()).practice} />
    </InBrowser>
  );
}

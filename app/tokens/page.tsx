import type { ReactNode } from 'react';
import { FullPage } from '@/app/full-page';
import { describeInstance, titled } from '@/app/page-support';
import { TokensPage } from '@/components/company/tokens-page';

export const generateMetadata = titled('tokens');

export default async function Page(): Promise<ReactNode> {
  return (
    <FullPage>
      <TokensPage practice={(await describeInstance()).practice} />
    </FullPage>
  );
}

import type { ReactNode } from 'react';
import { describeInstance, titled } from '@/app/page-support';
import { Cases } from '@/components/person/cases/cases';
import { InBrowser } from '@/components/ui/in-browser';

export const generateMetadata = titled('cases');

export default async function Page(): Promise<ReactNode> {
  return (
    <InBrowser>
      <Cases instance={await describeInstance()} />
    </InBrowser>
  );
}

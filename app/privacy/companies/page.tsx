import type { ReactNode } from 'react';
import { describeInstance, titled } from '@/app/page-support';
import { PrivacyNotice } from '@/components/site/privacy-notice';

export const generateMetadata = titled('companies');

export default async function Page(): Promise<ReactNode> {
  return <PrivacyNotice instance={await describeInstance()} reader="company" />;
}

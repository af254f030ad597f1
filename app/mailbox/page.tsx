import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { describeInstance, titled } from '@/app/page-support';
import { PracticeMailbox } from '@/components/site/practice-mailbox';

export const generateMetadata = titled('mailbox');

export default async function Page(): Promise<ReactNode> {
  if (!(await describeInstance()).practice) notFound();
  return <PracticeMailbox />;
}

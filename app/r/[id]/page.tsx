import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { titled } from '@/app/page-support';
import { AnswerPage } from '@/components/company/answer-page';
import { FullPage } from '@/app/full-page';

export const generateMetadata = async (): Promise<Metadata> => ({
  ...(await titled('answer')()),
  robots: { index: false, follow: false },
});

export default async function Page({
  params,
}: {
  params: Promise<{ id: string }>;
}): Promise<ReactNode> {
  return (
    <FullPage>
      <AnswerPage caseId={(await params).id} />
    </FullPage>
  );
}

import type { ReactNode } from 'react';
import { FullPage } from '@/app/full-page';
import { titled } from '@/app/page-support';
import { OpenPage } from '@/components/viewer/open-page';

export const generateMetadata = titled('open');

export default function Page(): ReactNode {
  return (
    <FullPage>
      <OpenPage />
    </FullPage>
  );
}

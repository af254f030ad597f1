import type { ReactNode } from 'react';
import { DataPage } from '@/app/data-page';
import { titled } from '@/app/page-support';
import { OpenPage } from '@/components/viewer/open-page';

export const generateMetadata = titled('open');

export default function Page(): ReactNode {
  return (
    <DataPage>
      <OpenPage />
    </DataPage>
  );
}

import { getMessages } from 'next-intl/server';
import type { ReactNode } from 'react';
import { InBrowser } from '@/components/ui/in-browser';
import { MoreMessages } from '@/components/ui/more-messages';

/** A page that shows or moves data. The layout leaves out its texts, which the wizard would otherwise have to load. */
export async function DataPage({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { viewer, transfer, ownData } = await getMessages();
  return (
    <MoreMessages more={{ viewer, transfer, ownData }}>
      <InBrowser>{children}</InBrowser>
    </MoreMessages>
  );
}

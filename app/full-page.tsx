import { getMessages } from 'next-intl/server';
import type { ReactNode } from 'react';
import { InBrowser } from '@/components/ui/in-browser';
import { MoreMessages } from '@/components/ui/more-messages';
import { splitMessages } from './messages';

/**
 * Wraps every page that runs in the browser, except the request wizard. It adds the texts that the
 * layout leaves out.
 */
export async function FullPage({ children }: { children: ReactNode }): Promise<ReactNode> {
  return (
    <MoreMessages more={splitMessages(await getMessages()).rest}>
      <InBrowser>{children}</InBrowser>
    </MoreMessages>
  );
}

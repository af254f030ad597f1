import './styles/all.css';
import type { Metadata } from 'next';
import { NextIntlClientProvider } from 'next-intl';
import { getLocale, getMessages, getTranslations } from 'next-intl/server';
import type { ReactNode } from 'react';
import { Frame } from '@/components/site/frame';
import { splitMessages } from './messages';
import { describeInstance } from './page-support';

export async function generateMetadata(): Promise<Metadata> {
  const t = await getTranslations('site');
  return {
    title: { template: '%s · Handback', default: t('titles.front') },
    description: t('front.lead'),
  };
}

export default async function RootLayout({
  children,
}: {
  children: ReactNode;
}): Promise<ReactNode> {
  const instance = await describeInstance();
  return (
    <html lang={await getLocale()}>
      <body>
        <NextIntlClientProvider messages={splitMessages(await getMessages()).basic}>
          <Frame instance={instance}>{children}</Frame>
        </NextIntlClientProvider>
      </body>
    </html>
  );
}

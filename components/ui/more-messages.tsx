'use client';

import { NextIntlClientProvider, useLocale, useMessages } from 'next-intl';
import { type ReactNode, useMemo } from 'react';

export function MoreMessages({ more, children }: { more: object; children: ReactNode }): ReactNode {
  const common = useMessages();
  const messages = useMemo(() => ({ ...common, ...more }), [common, more]);
  return (
    <NextIntlClientProvider locale={useLocale()} timeZone="UTC" messages={messages}>
      {children}
    </NextIntlClientProvider>
  );
}

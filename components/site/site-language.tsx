'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { type Language, LANGUAGE_COOKIE } from '@/lib/core/text/language';
import { DAY, SECOND } from '@/lib/core/time';
import { LanguageMenu } from '../ui/language-menu';

function remember(language: Language): void {
  document.cookie = `${LANGUAGE_COOKIE}=${language}; path=/; max-age=${(365 * DAY) / SECOND}; samesite=lax`;
}

/**
 * The site's language menu. It switches without reloading the page, so an upload continues and
 * nothing typed is lost.
 */
export function SiteLanguage(): ReactNode {
  const router = useRouter();
  return (
    <LanguageMenu
      onChange={(language) => {
        remember(language);
        router.refresh();
      }}
    />
  );
}

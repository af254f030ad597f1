import { cookies, headers } from 'next/headers';
import { getRequestConfig } from 'next-intl/server';
import { acceptedTags, firstLanguage, LANGUAGE_COOKIE, LANGUAGES } from '@/lib/core/text/language';
import { type PageMessages, pageMessages } from './messages';

declare module 'next-intl' {
  interface AppConfig {
    Messages: PageMessages;
  }
}

export default getRequestConfig(async () => {
  const chosen = (await cookies()).get(LANGUAGE_COOKIE)?.value;
  const language = firstLanguage(
    chosen,
    ...acceptedTags((await headers()).get('Accept-Language') ?? ''),
  );
  // Calendar days are formatted in UTC. Times are shown in the reader's own zone by `useFormats`.
  return {
    locale: LANGUAGES[language].locale,
    timeZone: 'UTC',
    messages: await pageMessages(language),
  };
});

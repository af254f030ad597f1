import { use } from 'react';
import type { Language } from '@/lib/core/text/language';
import { loadedTexts, type Texts, textsIn } from '@/lib/core/text/texts';
import { useLanguage } from './use-language';

const loading = new Map<Language, Promise<Texts>>();

function textsPromise(language: Language): Promise<Texts> {
  const promise = loading.get(language) ?? textsIn(language);
  loading.set(language, promise);
  return promise;
}

/** Suspends until they are loaded. A view calls it at its top, so that none of its parts has to wait later. */
export function useTexts(language?: Language): Texts {
  const own = useLanguage();
  const wanted = language ?? own;
  return loading.has(wanted)
    ? use(textsPromise(wanted))
    : (loadedTexts(wanted) ?? use(textsPromise(wanted)));
}

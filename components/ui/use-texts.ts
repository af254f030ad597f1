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

/**
 * Returns the texts in `language`, by default the interface's, and suspends until they are loaded.
 * A view calls this in its top component, so that none of its children suspends later.
 */
export function useTexts(language?: Language): Texts {
  const own = useLanguage();
  const wanted = language ?? own;
  return loading.has(wanted)
    ? use(textsPromise(wanted))
    : (loadedTexts(wanted) ?? use(textsPromise(wanted)));
}

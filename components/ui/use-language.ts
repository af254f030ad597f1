import { useLocale } from 'next-intl';
import { firstLanguage, type Language } from '@/lib/core/text/language';

/** Returns the language that the interface is shown in. */
export const useLanguage = (): Language => firstLanguage(useLocale());

import { useLocale } from 'next-intl';
import { firstLanguage, type Language } from '@/lib/core/text/language';

/** Of the interface. */
export const useLanguage = (): Language => firstLanguage(useLocale());

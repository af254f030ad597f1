import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { firstLanguage, type Language } from '@/lib/core/text/language';
import { LanguageOptions } from './language-options';
import { useLanguage } from './use-language';

export function LanguageMenu({ onChange }: { onChange: (language: Language) => void }): ReactNode {
  const t = useTranslations('common');
  const [chosen, setChosen] = useState(useLanguage());
  return (
    <select
      className="language-menu no-print"
      aria-label={t('language')}
      autoComplete="off"
      value={chosen}
      onChange={({ target }) => {
        setChosen(firstLanguage(target.value));
        onChange(firstLanguage(target.value));
      }}
    >
      <LanguageOptions />
    </select>
  );
}

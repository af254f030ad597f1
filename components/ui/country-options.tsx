import { useFormatter, useLocale } from 'next-intl';
import type { ReactNode } from 'react';
import { COUNTRIES } from '@/lib/core/deadline/countries';

/** An `<option>` for each EEA state, sorted by its name in the interface's language. */
export function CountryOptions(): ReactNode {
  const locale = useLocale();
  const format = useFormatter();
  return COUNTRIES.map((code) => ({ code, name: format.displayName(code, { type: 'region' }) }))
    .sort((a, b) => a.name.localeCompare(b.name, locale))
    .map(({ code, name }) => (
      <option key={code} value={code}>
        {name}
      </option>
    ));
}

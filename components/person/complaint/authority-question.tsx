import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { AUTHORITIES, authorityById } from '@/lib/core/complaint/authorities';
import { type Complaint, CONNECTIONS } from '@/lib/core/complaint/complaint-text';
import { CountryOptions } from '../../ui/country-options';
import { Choice, Fieldset, Select } from '../../ui/fields';
import { Notice } from '../../ui/notice';

interface Chosen {
  readonly connection: Complaint['connection'];
  /** An authority's id, or `DE-` while the Land is still to be chosen. */
  readonly authority: string;
}

const startOf = (country: string): string => (country === 'DE' ? 'DE-' : country);

export function AuthorityQuestion({
  connection,
  authority,
  seat,
  edit,
}: Chosen & { seat?: string; edit: (change: Partial<Chosen>) => void }): ReactNode {
  const t = useTranslations('complaint.authority');
  const country = authority.slice(0, 2);
  const chosen = authorityById(authority);
  const choose = (name: Chosen['connection']): void =>
    edit({
      connection: name,
      ...(name === 'infringement' && seat && { authority: startOf(seat) }),
    });
  return (
    <>
      <Fieldset id="connection" label={t('connection')} hint={t('connectionHint')}>
        {CONNECTIONS.map((name) => (
          <Choice
            key={name}
            group="connection"
            label={t(name)}
            checked={connection === name}
            onChange={() => choose(name)}
          />
        ))}
      </Fieldset>
      <Select
        id="country"
        label={t('country')}
        value={country}
        onChange={(code) => edit({ authority: startOf(code) })}
      >
        <option value="">{t('choose')}</option>
        <CountryOptions />
      </Select>
      {country === 'DE' && (
        <Select
          id="land"
          label={t('land')}
          hint={t('landHint')}
          value={authority}
          onChange={(id) => edit({ authority: id })}
        >
          <option value="DE-">{t('choose')}</option>
          {AUTHORITIES.flatMap(({ id, region }) => (region ? { id, region } : []))
            .sort((a, b) => a.region.localeCompare(b.region))
            .map(({ id, region }) => (
              <option key={id} value={id}>
                {region}
              </option>
            ))}
          <option value="DE">{t('federal')}</option>
        </Select>
      )}
      <div role="status">{chosen && <Notice>{t('chosen', { name: chosen.name })}</Notice>}</div>
    </>
  );
}

import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { AUTHORITIES, authorityById } from '@/lib/core/complaint/authorities';
import { type Complaint, CONNECTIONS } from '@/lib/core/complaint/complaint-text';
import { CountryOptions } from '../../ui/country-options';
import { Choice, Fieldset, Select } from '../../ui/fields';
import { Notice } from '../../ui/notice';

export interface Chosen {
  readonly connection: Complaint['connection'];
  /**
   * For each connection, an authority's id, or `DE-` while the German state (Land) is still to be
   * chosen. Each connection has its own choice, because the complaint states that the person lives
   * or works where the authority is.
   */
  readonly authorities: Partial<Record<Complaint['connection'], string>>;
}

const startOf = (country: string): string => (country === 'DE' ? 'DE-' : country);

/**
 * Returns the id of the authority that is chosen for the current connection, or an empty string.
 * Only the place of the infringement has a default, which is the company's country (`seat`).
 */
export const authorityIdOf = ({ connection, authorities }: Chosen, seat = ''): string =>
  authorities[connection] ?? (connection === 'infringement' ? startOf(seat) : '');

export function AuthorityQuestion({
  seat,
  edit,
  ...choice
}: Chosen & { seat?: string; edit: (change: Partial<Chosen>) => void }): ReactNode {
  const t = useTranslations('complaint.authority');
  const { connection, authorities } = choice;
  const authority = authorityIdOf(choice, seat);
  const country = authority.slice(0, 2);
  const chosen = authorityById(authority);
  const choose = (id: string): void => edit({ authorities: { ...authorities, [connection]: id } });
  return (
    <>
      <Fieldset id="connection" label={t('connection')} hint={t('connectionHint')}>
        {CONNECTIONS.map((name) => (
          <Choice
            key={name}
            group="connection"
            label={t(name)}
            checked={connection === name}
            onChange={() => edit({ connection: name })}
          />
        ))}
      </Fieldset>
      <Select
        id="country"
        label={t('country')}
        value={country}
        onChange={(code) => choose(startOf(code))}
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
          onChange={choose}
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

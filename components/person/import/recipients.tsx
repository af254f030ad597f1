import { useRouter } from 'next/navigation';
import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { loadDirectory } from '@/lib/browser/directory';
import { isCountry } from '@/lib/core/deadline/countries';
import { companyFor, type Recipient } from '@/lib/core/log/recipients';
import { type CompanyDraft, fromDirectory, NO_COMPANY } from '@/lib/core/request/company-draft';
import { EMPTY_DRAFT } from '@/lib/core/request/draft';
import { Button } from '../../ui/button';
import { Facts } from '../../ui/layout';
import { Waiting } from '../../ui/notice';
import { useFormats } from '../../ui/use-formats';
import { useLoaded } from '../../ui/use-loaded';
import { beginDraft, written } from '../request/saved-draft';

const PAGE = 30;

/** Lists the companies that got data from a wallet, each with a button that starts a request. */
export function Recipients({ recipients }: { recipients: readonly Recipient[] }): ReactNode {
  const t = useTranslations('ownData.recipients');
  const { day } = useFormats();
  const router = useRouter();
  const [count, setCount] = useState(PAGE);
  // If the directory cannot be loaded, the details from the wallet's log are used.
  const { settled, value: directory } = useLoaded(loadDirectory);
  const ask = (company: CompanyDraft): void => {
    const { name, email, address } = written().draft;
    beginDraft({ ...EMPTY_DRAFT, name, email, address, ...company });
    router.push('/request');
  };
  return (
    <section className="stack">
      <h2>{t('title')}</h2>
      {!settled && <Waiting>{t('matching')}</Waiting>}
      <ul className="plain stack tight">
        {recipients.slice(0, settled ? count : 0).map((recipient, i) => {
          const { name, email = '', country = '', claims, times, last } = recipient;
          const record = directory && companyFor(recipient, directory);
          const typed = {
            ...NO_COMPANY,
            companyName: name,
            companyEmail: email,
            country: isCountry(country) ? country : country && 'other',
          };
          return (
            <li className="card stack tight" key={i}>
              <h3 className="as-typed party-name">{name}</h3>
              <Facts
                facts={[
                  [t('when'), t('whenValue', { count: times, day: day(last) })],
                  [t('claims'), claims.join(', ').replaceAll('_', ' ')],
                  [
                    t('directory'),
                    record ? record.name : t(email ? 'ownContact' : 'noContact', { email }),
                  ],
                ]}
              />
              <Button onClick={() => ask(record ? fromDirectory(record) : typed)}>
                {t('ask', { name })}
              </Button>
            </li>
          );
        })}
      </ul>
      {recipients.length > count && (
        <Button onClick={() => setCount(count + PAGE)}>{t('more')}</Button>
      )}
    </section>
  );
}

import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { fromDirectory } from '@/lib/core/request/company-draft';
import { CHANNELS } from '@/lib/core/request/terms';
import { firstLanguage } from '@/lib/core/text/language';
import { CountryOptions } from '../../ui/country-options';
import { Choice, Fieldset, Select, TextArea, TextField } from '../../ui/fields';
import { LanguageOptions } from '../../ui/language-options';
import { useLanguage } from '../../ui/use-language';
import { DirectoryRecord } from './directory-record';
import { DirectorySearch } from './directory-search';
import { PracticeStart } from './practice-start';
import { bind, EMAIL, type QuestionProps } from './question-props';

interface Props extends QuestionProps {
  readonly practice: boolean;
  readonly hasDirectory: boolean;
  readonly onImported: () => void;
}

const WEB = { inputMode: 'url', autoCapitalize: 'none', autoComplete: 'off' } as const;

export function CompanyQuestion({
  practice,
  hasDirectory,
  onImported,
  ...props
}: Props): ReactNode {
  const t = useTranslations('request.company');
  const own = useLanguage();
  const { draft, edit } = props;
  const { channel, listed, supersedes } = draft;
  return (
    <>
      {practice && (
        <PracticeStart
          onPick={(company) =>
            edit({
              ...company,
              supersedes,
              identifiers: listed ? company.identifiers : draft.identifiers,
            })
          }
          onImported={hasDirectory ? undefined : onImported}
        />
      )}
      {hasDirectory && (
        <DirectorySearch
          onPick={(company) => {
            edit({
              ...fromDirectory(company),
              supersedes,
              ...(supersedes && { identifiers: draft.identifiers }),
            });
            document.getElementById('companyName')?.focus();
          }}
        />
      )}
      <div role="status" className="unless-empty">
        {listed && <DirectoryRecord company={listed} />}
      </div>
      <TextField
        {...bind(props, 'companyName')}
        label={t('name')}
        autoComplete="off"
        onChange={(companyName) => edit({ companyName, listed: undefined })}
      />
      <Fieldset id="channel" label={t('channel')}>
        {CHANNELS.map((name) => (
          <Choice
            key={name}
            group="channel"
            label={t(`channels.${name}`)}
            hint={channel === name && t(`channelHints.${name}`)}
            checked={channel === name}
            onChange={() => edit({ channel: name })}
          />
        ))}
      </Fieldset>
      {channel === 'webform' && (
        <TextField {...bind(props, 'webform')} {...WEB} label={t('webform')} />
      )}
      {channel === 'webform' || channel === 'post' ? (
        <TextField
          {...bind(props, 'companyDomain')}
          {...WEB}
          label={t('domain')}
          hint={t('domainHint')}
        />
      ) : (
        <TextField
          {...bind(props, 'companyEmail')}
          {...EMAIL}
          label={t('email')}
          hint={t('emailHint')}
          autoComplete="off"
        />
      )}
      <Select
        {...bind(props, 'country')}
        label={t('country')}
        hint={t('countryHint')}
        autoComplete="off"
      >
        <option value="">{t('choose')}</option>
        <CountryOptions />
        <option value="other">{t('otherCountry')}</option>
      </Select>
      <TextArea
        {...bind(props, 'companyAddress')}
        label={t(channel === 'post' ? 'addressNeeded' : 'address')}
        autoComplete="off"
      />
      <Select
        id="language"
        className="narrow"
        label={t('language')}
        value={draft.language ?? own}
        onChange={(code) => edit({ language: firstLanguage(code) })}
      >
        <LanguageOptions />
      </Select>
    </>
  );
}

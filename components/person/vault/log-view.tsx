import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import { allCasesIn } from '@/lib/client/person/case/vault-cases';
import { catchUp } from '@/lib/client/person/log/catch-up';
import { exportLog, removeFromLog } from '@/lib/client/person/vault/migration';
import { localDay } from '@/lib/core/deadline/day';
import { wordsOf } from '@/lib/core/directory/words';
import { idOf, type LogEntry, typeOf } from '@/lib/core/log/entry';
import { LOG_TYPES } from '@/lib/core/log/log-types';
import { Actions, Button } from '../../ui/button';
import { ConfirmButton } from '../../ui/confirm';
import { Choice, Select, TextField } from '../../ui/fields';
import { Card } from '../../ui/layout';
import { ErrorNotice, Notice, Waiting } from '../../ui/notice';
import { useLoaded } from '../../ui/use-loaded';
import { useTexts } from '../../ui/use-texts';
import { LogRow } from './log-row';
import { PassphraseForm } from './passphrase-form';
import type { VaultProps } from './vault-props';

const PAGE = 50;
const NO_FILTER = { text: '', type: '', from: '', to: '', failed: false };

function matches(entry: LogEntry, { text, type, from, to, failed }: typeof NO_FILTER): boolean {
  const day = localDay(entry.time);
  const words = wordsOf(
    [entry.party?.name, entry.party?.contact, entry.case, entry.detail].join(' '),
  ).join(' ');
  return (
    wordsOf(text).every((word) => words.includes(word)) &&
    (!type || typeOf(entry) === type) &&
    day >= from &&
    (!to || day <= to) &&
    (!failed || entry.failure !== undefined)
  );
}

export function LogView({ vault }: VaultProps): ReactNode {
  const t = useTranslations('ownData.log');
  const texts = useTexts();
  const {
    settled,
    value: leftOut = [],
    error,
    reload,
  } = useLoaded(useCallback(() => catchUp(allCasesIn(vault), texts), [vault, texts]));
  const [filter, setFilter] = useState(NO_FILTER);
  const [count, setCount] = useState(PAGE);
  if (!settled) return <Waiting>{t('loading')}</Waiting>;

  const { log, cases } = vault.document;
  const shown = log.filter((entry) => matches(entry, filter)).reverse();
  // Entries of a case that is still in the vault cannot be removed, because they would be added
  // again from the case's record.
  const removable = shown.filter((entry) => cases.every(({ id }) => id !== entry.case));
  const edit = (change: Partial<typeof filter>): void => setFilter({ ...filter, ...change });
  return (
    <>
      <p>{t('lead')}</p>
      <ErrorNotice error={error} />
      {leftOut.length > 0 && (
        <Notice tone="warn">{t('leftOut', { names: leftOut.join(', ') })}</Notice>
      )}
      <div className="log-filter" role="search">
        <TextField
          id="log-text"
          type="search"
          label={t('search')}
          value={filter.text}
          onChange={(text) => edit({ text })}
        />
        <Select
          id="log-type"
          label={t('type')}
          value={filter.type}
          onChange={(type) => edit({ type })}
        >
          <option value="">{t('anyType')}</option>
          {LOG_TYPES.filter((type) => log.some((entry) => typeOf(entry) === type)).map((type) => (
            <option key={type} value={type}>
              {t(`types.${type}`)}
            </option>
          ))}
        </Select>
        <TextField
          id="log-from"
          type="date"
          label={t('from')}
          value={filter.from}
          onChange={(from) => edit({ from })}
        />
        <TextField
          id="log-to"
          type="date"
          label={t('to')}
          value={filter.to}
          onChange={(to) => edit({ to })}
        />
      </div>
      <Choice
        label={t('onlyFailed')}
        checked={filter.failed}
        onChange={(failed) => edit({ failed })}
      />
      <p role="status">{t('count', { count: shown.length, total: log.length })}</p>
      <ul className="plain stack tight">
        {shown.slice(0, count).map((entry) => (
          <LogRow key={idOf(entry)} entry={entry} />
        ))}
      </ul>
      {shown.length > count && <Button onClick={() => setCount(count + PAGE)}>{t('more')}</Button>}
      {shown.length > 0 && (
        <Card title={t('exportTitle')}>
          <p>{t('exportLead')}</p>
          <PassphraseForm
            label={t('export', { count: shown.length })}
            fileName="handback-log.jwe"
            make={(passphrase) => exportLog(vault, shown.toReversed(), passphrase)}
          />
        </Card>
      )}
      <p className="hint">{t('kept')}</p>
      {removable.length > 0 && (
        <Actions>
          <ConfirmButton
            label={t('remove', { count: removable.length })}
            question={t('removeQuestion')}
            consequence={t('removeConsequence')}
            yes={t('removeYes')}
            onConfirm={() => removeFromLog(vault, removable).then(reload)}
          />
        </Actions>
      )}
    </>
  );
}

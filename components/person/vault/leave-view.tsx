import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { exportAll } from '@/lib/client/person/vault/migration';
import { Choice, Fieldset } from '../../ui/fields';
import { Notice } from '../../ui/notice';
import { useTexts } from '../../ui/use-texts';
import { PassphraseForm } from './passphrase-form';
import type { VaultProps } from './vault-props';

const FILES = {
  migration: 'handback-migration.jwe',
  backup: 'handback-FULL-BACKUP-with-keys.jwe',
} as const;

export function LeaveView({ vault }: VaultProps): ReactNode {
  const t = useTranslations('ownData.leave');
  const texts = useTexts();
  const [kind, setKind] = useState<keyof typeof FILES>('migration');
  const [unread, setUnread] = useState<string[]>([]);
  const make = async (passphrase: string): Promise<string> => {
    const names: string[] = [];
    const onUnread = (name: string): void => void names.push(name);
    const file = await exportAll(vault, kind, passphrase, { texts, onUnread });
    setUnread(names);
    return file;
  };
  return (
    <>
      <p>{t('lead')}</p>
      <Fieldset id="kind" label={t('kind')}>
        {(['migration', 'backup'] as const).map((one) => (
          <Choice
            key={one}
            group="kind"
            label={t(`${one}.label`)}
            hint={t(`${one}.hint`)}
            checked={kind === one}
            onChange={() => setKind(one)}
          />
        ))}
      </Fieldset>
      {kind === 'backup' && (
        <Notice tone="warn">
          <p>{t('backup.warning')}</p>
          {Boolean(vault.document.moved?.length) && <p>{t('backup.earlier')}</p>}
        </Notice>
      )}
      <PassphraseForm label={t(`${kind}.save`)} fileName={FILES[kind]} make={make} />
      {unread.length > 0 && (
        <Notice tone="warn">{t('unread', { names: unread.join(', ') })}</Notice>
      )}
      <p className="hint">{t('data')}</p>
    </>
  );
}

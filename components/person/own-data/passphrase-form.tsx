import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { download } from '@/lib/browser/download';
import { EXPORT_LIMITS, newPassphrase } from '@/lib/core/log/envelope';
import { Actions, Button } from '../../ui/button';
import { Form, TextField } from '../../ui/fields';
import { ErrorNotice, Waiting } from '../../ui/notice';
import { useAction } from '../../ui/use-action';

interface Props {
  readonly label: string;
  readonly fileName: string;
  readonly make: (passphrase: string) => Promise<string>;
}

/** Saves an export, under a strong passphrase that the person may replace. */
export function PassphraseForm({ label, fileName, make }: Props): ReactNode {
  const t = useTranslations('ownData.passphrase');
  const [passphrase, setPassphrase] = useState(newPassphrase);
  const [saved, setSaved] = useState(false);
  const { busy, error, run } = useAction();
  const save = async (): Promise<void> => {
    setSaved(false);
    download(fileName, await make(passphrase));
    setSaved(true);
  };
  return (
    <Form onSubmit={() => run(save)}>
      <ErrorNotice error={error} />
      <TextField
        id="passphrase"
        className="spaced"
        label={t('label')}
        hint={t('hint', { least: EXPORT_LIMITS.passphraseLength })}
        autoComplete="off"
        autoCapitalize="none"
        value={passphrase}
        onChange={setPassphrase}
      />
      <Actions>
        <Button type="submit" look="primary" busy={busy}>
          {label}
        </Button>
        <span className="hint" role="status">
          {saved && t('saved')}
        </span>
      </Actions>
      {busy && <Waiting>{t('working')}</Waiting>}
    </Form>
  );
}

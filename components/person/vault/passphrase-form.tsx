import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { cachedSecret } from '@/lib/browser/cache';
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

/**
 * The passphrase of the last file that this tab saved. The form starts with it, so that the page
 * still shows the passphrase that opens that file.
 */
const lastUsed = cachedSecret<string>('passphrase');

/** Saves an export, under a strong passphrase that the person may replace. */
export function PassphraseForm({ label, fileName, make }: Props): ReactNode {
  const t = useTranslations('ownData.passphrase');
  const [passphrase, setPassphrase] = useState(() => lastUsed.get() ?? newPassphrase());
  const [saved, setSaved] = useState<{ fileName: string; passphrase: string }>();
  const { busy, error, run } = useAction();
  const save = async (): Promise<void> => {
    setSaved(undefined);
    download(fileName, await make(passphrase));
    lastUsed.set(passphrase);
    setSaved({ fileName, passphrase });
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
      {![undefined, passphrase].includes(lastUsed.get()) && <p className="hint">{t('changed')}</p>}
      <Actions>
        <Button type="submit" look="primary" busy={busy}>
          {label}
        </Button>
        <span className="hint" role="status">
          {saved?.fileName === fileName && saved.passphrase === passphrase && t('saved')}
        </span>
      </Actions>
      {busy && <Waiting>{t('working')}</Waiting>}
    </Form>
  );
}

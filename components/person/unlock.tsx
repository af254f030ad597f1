import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { openWithCode, openWithPasskey, remember, type UnlockedVault } from '@/lib/browser/session';
import type { Vault } from '@/lib/client/person/vault/vault';
import { Actions, Button } from '../ui/button';
import { Form, TextArea } from '../ui/fields';
import { ErrorNotice } from '../ui/notice';
import { useAction } from '../ui/use-action';

/** Asks for a passkey or recovery code, and keeps the vault unlocked in this tab. */
export const Unlock = ({ onOpen }: { onOpen: (vault: Vault) => void }): ReactNode => (
  <AskForKeys onOpen={({ vault, passkey }) => onOpen(remember(vault, passkey))} />
);

/** Opens a vault by passkey or recovery code, without unlocking the tab with it. */
export function AskForKeys({ onOpen }: { onOpen: (opened: UnlockedVault) => void }): ReactNode {
  const t = useTranslations('common.unlock');
  const { busy, error, run } = useAction();
  return (
    <>
      <ErrorNotice error={error} />
      <Actions>
        <Button
          look="primary"
          busy={busy}
          onClick={() => run(async () => onOpen(await openWithPasskey()))}
        >
          {t('passkey')}
        </Button>
      </Actions>
      <p className="divider">{t('or')}</p>
      <RecoveryCodeForm
        submit={t('code')}
        look="secondary"
        onSubmit={async (typed) => onOpen(await openWithCode(typed))}
      />
    </>
  );
}

interface FormProps {
  readonly submit: string;
  readonly look: 'primary' | 'secondary';
  readonly onSubmit: (typed: string) => Promise<void>;
}

export function RecoveryCodeForm({ submit, look, onSubmit }: FormProps): ReactNode {
  const t = useTranslations('common.unlock');
  const [typed, setTyped] = useState('');
  const { busy, error, run } = useAction();
  return (
    <Form onSubmit={() => run(() => onSubmit(typed))}>
      <ErrorNotice error={error} />
      <TextArea
        id="recovery-code"
        className="spaced"
        rows={2}
        label={t('label')}
        hint={t('hint')}
        autoComplete="off"
        autoCapitalize="characters"
        autoCorrect="off"
        value={typed}
        onChange={setTyped}
      />
      <Actions>
        <Button type="submit" look={look} busy={busy}>
          {submit}
        </Button>
      </Actions>
    </Form>
  );
}

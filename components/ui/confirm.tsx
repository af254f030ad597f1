import { useTranslations } from 'next-intl';
import { type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { Actions, Button } from './button';
import { ErrorNotice } from './notice';
import { useAction } from './use-action';

interface Question {
  readonly question: string;
  readonly consequence: string;
  readonly yes: string;
  /** The action destroys nothing, so its button is not styled as dangerous. */
  readonly gentle?: boolean;
  /** An alternative to confirming, shown in the dialog below the question. */
  readonly children?: ReactNode;
  readonly onConfirm: () => unknown;
}

/** A button for an action that cannot be undone. It asks for confirmation first. */
export function ConfirmButton({
  label,
  look,
  ...question
}: Question & { readonly label: string; readonly look?: 'link' }): ReactNode {
  const [asking, setAsking] = useState(false);
  return (
    <>
      <Button look={look} onClick={() => setAsking(true)}>
        {label}
      </Button>
      {asking && <ConfirmDialog {...question} onClose={() => setAsking(false)} />}
    </>
  );
}

/** A modal dialog that opens when it is mounted. `onClose` is called after either answer. */
export function ConfirmDialog({
  question,
  consequence,
  yes,
  gentle,
  children,
  onConfirm,
  onClose,
}: Question & { readonly onClose: () => void }): ReactNode {
  const t = useTranslations('common');
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  const heading = useId();
  const { busy, error, run } = useAction();
  const confirm = async (): Promise<void> => {
    await onConfirm();
    dialog.current?.close();
  };
  return (
    <dialog ref={dialog} aria-labelledby={heading} onClose={onClose}>
      <div className="stack">
        <h2 id={heading}>{question}</h2>
        <p>{consequence}</p>
        {children}
        <ErrorNotice error={error} />
        <Actions>
          <Button onClick={() => dialog.current?.close()}>{t('keep')}</Button>
          <Button look={gentle ? 'primary' : 'danger'} busy={busy} onClick={() => run(confirm)}>
            {yes}
          </Button>
        </Actions>
      </div>
    </dialog>
  );
}

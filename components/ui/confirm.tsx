import { useTranslations } from 'next-intl';
import { type ReactNode, useId, useRef } from 'react';
import { Actions, Button } from './button';
import { ErrorNotice } from './notice';
import { useAction } from './use-action';

interface Props {
  readonly label: string;
  readonly question: string;
  readonly consequence: string;
  readonly yes: string;
  /** Nothing is lost by it. */
  readonly gentle?: boolean;
  /** Another way on, offered with the question. */
  readonly children?: ReactNode;
  readonly onConfirm: () => Promise<unknown>;
}

/** A button for what cannot be undone. It asks first. */
export function ConfirmButton({
  label,
  question,
  consequence,
  yes,
  gentle,
  children,
  onConfirm,
}: Props): ReactNode {
  const t = useTranslations('common');
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  const { busy, error, run } = useAction();
  const confirm = async (): Promise<void> => {
    await onConfirm();
    dialog.current?.close();
  };
  return (
    <>
      <Button onClick={() => dialog.current?.showModal()}>{label}</Button>
      <dialog ref={dialog} aria-labelledby={heading}>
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
    </>
  );
}

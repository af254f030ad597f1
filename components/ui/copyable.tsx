import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { Actions, Button } from './button';
import { ErrorNotice } from './notice';
import { useAction } from './use-action';

export function CopyButton({ label, text }: { label: string; text: string }): ReactNode {
  const t = useTranslations('common');
  const [copied, setCopied] = useState<string>();
  const { error, run } = useAction();
  const copy = async (): Promise<void> => {
    await navigator.clipboard.writeText(text);
    setCopied(text);
  };
  return (
    <>
      <ErrorNotice error={error} />
      <Actions>
        <Button onClick={() => run(copy)}>{label}</Button>
        <span className="hint" role="status">
          {copied === text && t('copied')}
        </span>
      </Actions>
    </>
  );
}

/** Shows text that is meant for a terminal, verbatim and with a button to copy it. */
export const Copyable = ({
  name,
  label,
  text,
}: {
  name: string;
  label: string;
  text: string;
}): ReactNode => (
  <>
    <pre role="group" aria-label={name} translate="no">
      {text}
    </pre>
    <CopyButton label={label} text={text} />
  </>
);

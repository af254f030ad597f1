import { type ReactNode, useState } from 'react';
import { ensure } from '@/lib/core/errors';
import { readAddress } from '@/lib/core/text/address';
import { Actions, Button } from './button';
import { CodeForm } from './code-form';
import { Form, TextField } from './fields';
import { takeFocus } from './focus';
import { ErrorNotice } from './notice';
import { useAction } from './use-action';

interface Props {
  readonly practice: boolean;
  /** Leave this out if the address is fixed. */
  readonly field?: {
    readonly id: string;
    readonly label: string;
    readonly hint?: string;
    readonly value: string;
    readonly onChange: (typed: string) => void;
  };
  /**
   * Returns the address to mail, or throws an error to show. By default, any address in the field
   * will do.
   */
  readonly addressOf?: () => string;
  /** The `haveCode` and `otherAddress` links are shown only if their text is given. */
  readonly texts: {
    readonly lead?: ReactNode;
    readonly send: string;
    /** Without this text, there is no link that skips the sending. */
    readonly haveCode?: string;
    readonly sent: (address: string) => ReactNode;
    readonly otherAddress: string;
  };
  readonly onSend: (address: string) => Promise<{ delayed: boolean }>;
  readonly onConfirm: (address: string, code: string) => Promise<unknown>;
}

function typedAddress(typed = ''): string {
  const address = readAddress(typed);
  ensure(address, 'address-invalid');
  return address;
}

/**
 * Confirms a mailbox in two steps: it asks for the address, and then for the code that was mailed
 * there.
 */
export function AddressThenCode({
  practice,
  field,
  addressOf = () => typedAddress(field?.value),
  texts,
  onSend,
  onConfirm,
}: Props): ReactNode {
  const [mail, setMail] = useState<{ address: string; delayed: boolean }>();
  const { busy, error, run } = useAction();
  const askForCode = async ({ send }: { send: boolean }): Promise<void> => {
    const address = addressOf();
    setMail({ address, delayed: send && (await onSend(address)).delayed });
  };

  if (mail)
    return (
      <>
        <p tabIndex={-1} ref={takeFocus}>
          {texts.sent(mail.address)}{' '}
          {field && (
            <Button look="link" onClick={() => setMail(undefined)}>
              {texts.otherAddress}
            </Button>
          )}
        </p>
        <CodeForm
          practice={practice}
          delayed={mail.delayed}
          onResend={() => askForCode({ send: true })}
          onConfirm={(code) => onConfirm(mail.address, code)}
        />
      </>
    );
  return (
    <>
      {texts.lead && <p>{texts.lead}</p>}
      <Form onSubmit={() => run(() => askForCode({ send: true }))}>
        <ErrorNotice error={error} />
        {field && (
          <TextField {...field} inputMode="email" autoCapitalize="none" autoComplete="email" />
        )}
        <Actions>
          <Button type="submit" look="primary" busy={busy}>
            {texts.send}
          </Button>
          {texts.haveCode && (
            <Button look="link" onClick={() => run(() => askForCode({ send: false }))}>
              {texts.haveCode}
            </Button>
          )}
        </Actions>
      </Form>
    </>
  );
}

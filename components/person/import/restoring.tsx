import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { pageApi } from '@/lib/browser/instance';
import { resumeVault } from '@/lib/browser/session';
import { restoreInto } from '@/lib/client/person/vault/migration';
import type { Vault } from '@/lib/client/person/vault/vault';
import type { MailboxTicket } from '@/lib/client/transport/api';
import type { Imported } from '@/lib/core/log/migration';
import { statementIn } from '@/lib/core/vault/statements';
import { AddressThenCode } from '../../ui/address-then-code';
import { Actions, Button } from '../../ui/button';
import { Choice, Fieldset } from '../../ui/fields';
import { Card, ViewHeading } from '../../ui/layout';
import { ErrorNotice, Notice } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { useLanguage } from '../../ui/use-language';
import { KeysStep } from '../request/keys-step';

interface Props {
  readonly imported: Imported;
  readonly practice: boolean;
  /** Renders the rest of the page around `card`. It is not shown while keys are being made. */
  readonly children: (card: ReactNode) => ReactNode;
}

/**
 * Asks whether to keep the imported data. If this tab has no open vault, it first takes the person
 * through making or unlocking one.
 */
export function Restoring({ imported, practice, children }: Props): ReactNode {
  const t = useTranslations('ownData.restore');
  const { cases, log } = imported;
  const [withLog, setWithLog] = useState(true);
  const [step, setStep] = useState<'ask' | 'keys' | 'done'>('ask');
  const { busy, error, run } = useAction();
  const restore = async (vault: Vault | undefined): Promise<void> => {
    setStep(vault ? 'ask' : 'keys');
    if (!vault) return;
    await restoreInto(vault, imported, withLog);
    setStep('done');
  };

  const latest = cases.map(statementIn).findLast(Boolean);
  if (step === 'keys')
    return (
      <FirstKeys
        known={latest?.person.email ?? ''}
        practice={practice}
        onOpen={(vault) => run(() => restore(vault))}
        onBack={() => setStep('ask')}
      />
    );
  if (step === 'done')
    return children(
      <div role="status">
        <Notice tone="good">
          {t.rich('done', { link: (text) => <a href="/cases">{text}</a> })}
        </Notice>
      </div>,
    );
  return children(
    cases.length + log.length > 0 && (
      <Card title={t('title')}>
        <p>{t(`lead.${imported.kind}`)}</p>
        <ErrorNotice error={error} />
        {cases.length > 0 && (
          <Fieldset id="log" label={t('question', { count: log.length })}>
            <Choice
              group="log"
              label={t('withLog')}
              checked={withLog}
              onChange={() => setWithLog(true)}
            />
            <Choice
              group="log"
              label={t('withoutLog')}
              checked={!withLog}
              onChange={() => setWithLog(false)}
            />
          </Fieldset>
        )}
        <Actions>
          <Button busy={busy} onClick={() => run(async () => restore(await resumeVault()))}>
            {t('keep')}
          </Button>
        </Actions>
      </Card>
    ),
  );
}

interface KeysProps {
  readonly known: string;
  readonly practice: boolean;
  readonly onOpen: (vault: Vault) => void;
  readonly onBack: () => void;
}

function FirstKeys({ known, practice, onOpen, onBack }: KeysProps): ReactNode {
  const t = useTranslations('ownData.restore');
  const mailbox = useTranslations('request.mailbox');
  const language = useLanguage();
  const [typed, setTyped] = useState(known);
  const [confirmed, setConfirmed] = useState<{ address: string; ticket: MailboxTicket }>();
  if (confirmed)
    return (
      <KeysStep
        label={confirmed.address}
        withTicket={(work) => work(confirmed.ticket)}
        onOpen={onOpen}
      />
    );

  const confirm = async (address: string, code: string): Promise<void> => {
    const { ticket } = await pageApi().call('confirmMailbox', { body: { address, code } });
    setConfirmed({ address, ticket: ticket as MailboxTicket });
  };
  return (
    <>
      <ViewHeading>{t('mailboxTitle')}</ViewHeading>
      <p>
        {t.rich('mailboxLead', {
          link: (text) => (
            <a href="/privacy" target="_blank">
              {text}
            </a>
          ),
        })}
      </p>
      <AddressThenCode
        practice={practice}
        field={{ id: 'email', label: t('email'), value: typed, onChange: setTyped }}
        texts={{
          send: t('sendCode'),
          sent: (address) =>
            mailbox.rich('lead', { address, b: (text) => <strong>{text}</strong> }),
          otherAddress: mailbox('wrongAddress'),
        }}
        onSend={(address) => pageApi().call('sendMailboxCode', { body: { address, language } })}
        onConfirm={confirm}
      />
      <Button look="link" onClick={onBack}>
        {t('back')}
      </Button>
    </>
  );
}

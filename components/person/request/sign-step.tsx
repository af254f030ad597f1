import { useRouter } from 'next/navigation';
import { useTranslations } from 'next-intl';
import { type ReactNode, useRef, useState } from 'react';
import { pageFonts } from '@/lib/browser/instance';
import { addPasskeyHere } from '@/lib/browser/new-keys';
import { approverFor } from '@/lib/browser/passkeys';
import { passkeyAtHand } from '@/lib/browser/session';
import { sendRequest, type SignedRequest, signRequest } from '@/lib/client/send-request';
import type { UsedPasskey, Vault } from '@/lib/client/vault';
import { isHandbackError } from '@/lib/core/errors';
import { draftOf, EMPTY_DRAFT } from '@/lib/core/request/draft';
import type { RequestContent } from '@/lib/core/request/statement';
import { Actions, Button } from '../../ui/button';
import { ViewHeading } from '../../ui/layout';
import { ErrorNotice, Waiting } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import type { WithTicket } from './keys-step';
import { savedDraft } from './saved-draft';

interface Props {
  readonly content: RequestContent;
  readonly vault: Vault;
  readonly withTicket: WithTicket;
  readonly onBack: () => void;
}

export function SignStep({ content, vault, withTicket, onBack }: Props): ReactNode {
  const t = useTranslations('request.sign');
  const router = useRouter();
  const { busy, error, run } = useAction();
  const [sent, setSent] = useState(false);
  // After a lost connection the same request goes again, so the company never gets two.
  const signed = useRef<SignedRequest>(undefined);

  const send = async (used?: UsedPasskey): Promise<void> => {
    const passkey = used && approverFor(used, (approved) => vault.addPasskey(approved));
    await withTicket(async (ticket) => {
      signed.current ??= await signRequest(vault.api, content, {
        ticket,
        fonts: pageFonts,
        passkey,
      });
      await sendRequest(vault, signed.current).catch((failure: unknown) => {
        if (isHandbackError(failure, 'statement-stale')) signed.current = undefined;
        throw failure;
      });
    });
    const { name, email, address } = draftOf(content);
    savedDraft.set({ ...EMPTY_DRAFT, name, email, address });
    setSent(true);
    // No page load: where storage is refused, the open vault lives only in this page's memory.
    router.push(`/cases#${signed.current?.entry.id ?? ''}`);
  };
  const sendWithNewPasskey = async (): Promise<void> => {
    await addPasskeyHere(vault, content.person.email);
    await send(passkeyAtHand(vault));
  };

  const working = busy || sent;
  return (
    <>
      <ViewHeading>{t('title')}</ViewHeading>
      <p>
        {t.rich('lead', {
          company: content.controller.name,
          address: content.answerer.address,
          b: (text) => <strong>{text}</strong>,
        })}{' '}
        {passkeyAtHand(vault) && t('passkey')}
      </p>
      <ErrorNotice error={error}>
        {isHandbackError(error, 'passkey-cancelled', 'passkey-unsupported', 'passkey-invalid') && (
          <Actions>
            <Button onClick={() => run(sendWithNewPasskey)}>{t('newPasskey')}</Button>
            <Button onClick={() => run(() => send())}>{t('withoutPasskey')}</Button>
          </Actions>
        )}
      </ErrorNotice>
      <Actions>
        <Button look="primary" busy={working} onClick={() => run(() => send(passkeyAtHand(vault)))}>
          {t('send')}
        </Button>
        <Button look="link" busy={working} onClick={onBack}>
          {t('back')}
        </Button>
      </Actions>
      {working && <Waiting>{t('working')}</Waiting>}
    </>
  );
}

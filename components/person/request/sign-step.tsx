import { useRouter } from 'next/navigation';
import { useTranslations } from 'next-intl';
import { type ReactNode, useRef, useState } from 'react';
import { cached } from '@/lib/browser/cache';
import { pageFonts } from '@/lib/browser/instance';
import { addPasskeyHere } from '@/lib/browser/new-keys';
import { approverFor } from '@/lib/browser/passkeys';
import { passkeyAtHand } from '@/lib/browser/session';
import type { MailboxTicket } from '@/lib/client/api';
import { sendRequest, type SignedRequest, signRequest, wasSent } from '@/lib/client/send-request';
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

/** A request whose fate is unknown. It outlasts a reload, after which it would be signed and sent anew. */
const attempt = cached<{ id: string; content: string }>('tab', 'attempt');

export function SignStep({ content, vault, withTicket, onBack }: Props): ReactNode {
  const t = useTranslations('request.sign');
  const router = useRouter();
  const { busy, error, run } = useAction();
  const [sent, setSent] = useState(false);
  // After a lost connection the same request goes again, so the company never gets two.
  const signed = useRef<SignedRequest>(undefined);

  const submit = async (ticket: MailboxTicket, used?: UsedPasskey): Promise<string> => {
    const passkey = used && approverFor(used, (approved) => vault.addPasskey(approved));
    const request = (signed.current ??= await signRequest(vault.api, content, {
      ticket,
      fonts: pageFonts,
      passkey,
    }));
    attempt.set({ id: request.entry.id, content: JSON.stringify(content) });
    await sendRequest(vault, request).catch((failure: unknown) => {
      if (isHandbackError(failure, 'statement-stale')) signed.current = undefined;
      throw failure;
    });
    return request.entry.id;
  };
  const send = async (used?: UsedPasskey): Promise<void> => {
    const earlier = attempt.get();
    const through =
      earlier?.content === JSON.stringify(content) && (await wasSent(vault, earlier.id));
    const id = through ? earlier.id : await withTicket((ticket) => submit(ticket, used));
    attempt.set(undefined);
    const { name, email, address } = draftOf(content);
    savedDraft.set({ ...EMPTY_DRAFT, name, email, address });
    setSent(true);
    // No page load: where storage is refused, the open vault lives only in this page's memory.
    router.push(`/cases#${id}`);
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

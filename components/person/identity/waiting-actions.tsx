import { useRouter } from 'next/navigation';
import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { wasSent } from '@/lib/client/person/request/send-request';
import { deleteWaiting, type WaitingRequest } from '@/lib/client/person/request/waiting-request';
import type { Vault } from '@/lib/client/person/vault/vault';
import { ensure } from '@/lib/core/errors';
import { draftOf } from '@/lib/core/request/draft';
import { Actions, Button } from '../../ui/button';
import { ConfirmButton } from '../../ui/confirm';
import { ViewHeading } from '../../ui/layout';
import { ErrorNotice } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { useFormats } from '../../ui/use-formats';
import { beginDraft, finishDraft } from '../request/saved-draft';

interface Props {
  readonly vault: Vault;
  readonly waiting: WaitingRequest;
}

/**
 * Makes a waiting request the wizard's draft. The original keeps waiting, with its proofs, until
 * the person signs a changed request in its place.
 */
export async function revise(vault: Vault, { statement }: WaitingRequest): Promise<void> {
  ensure(!(await wasSent(vault, statement.case)), 'request-sent');
  beginDraft({ ...draftOf(statement), supersedes: statement.supersedes, revises: statement.case });
}

export function DeleteWaiting({ vault, waiting }: Props): ReactNode {
  const t = useTranslations('identity.delete');
  const router = useRouter();
  const remove = async (): Promise<void> => {
    await deleteWaiting(vault, waiting);
    finishDraft(waiting.statement);
    router.push('/cases');
  };
  return (
    <ConfirmButton
      look="link"
      label={t('label')}
      question={t('question')}
      consequence={t('consequence')}
      yes={t('yes')}
      onConfirm={remove}
    />
  );
}

/** Replaces the identity steps once a waiting request is too old for the server to accept. */
export function ExpiredRequest({ vault, waiting }: Props): ReactNode {
  const t = useTranslations('identity');
  const { time } = useFormats();
  const router = useRouter();
  const { busy, error, run } = useAction();
  const signAgain = (): Promise<void> =>
    revise(vault, waiting).then(() => router.push('/request#review'));
  return (
    <div className="prose stack">
      <ViewHeading above={t('to', { company: waiting.statement.controller.name })}>
        {t('expired.title')}
      </ViewHeading>
      <p>{t('expired.lead', { time: time(waiting.sendBy) })}</p>
      <ErrorNotice error={error} />
      <Actions>
        <Button look="primary" busy={busy} onClick={() => run(signAgain)}>
          {t('startAgain')}
        </Button>
        <DeleteWaiting vault={vault} waiting={waiting} />
      </Actions>
    </div>
  );
}

import { useRouter } from 'next/navigation';
import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { OwnCase } from '@/lib/client/person/case/own-case';
import { replacementOf } from '@/lib/client/person/case/vault-cases';
import { waitingIn } from '@/lib/client/person/request/waiting-request';
import { RETURN_PATH } from '@/lib/core/api/identity-endpoints';
import { destinationOf } from '@/lib/core/request/answerer';
import { draftOf } from '@/lib/core/request/draft';
import { Button } from '../../../ui/button';
import { ErrorNotice } from '../../../ui/notice';
import { useAction } from '../../../ui/use-action';
import { useFormats } from '../../../ui/use-formats';
import { fragmentLink } from '../../../ui/use-fragment';
import { beginDraft } from '../../request/saved-draft';

/** Offers to send a request again if it bounced, or if the server never accepted it. */
export function SendAgain({ own, bounced }: { own: OwnCase; bounced: boolean }): ReactNode {
  const t = useTranslations('cases');
  const router = useRouter();
  const { busy, error, run } = useAction();
  const { vault, statement } = own;
  const { case: id } = statement;
  const start = async (): Promise<void> => {
    // Another tab may have sent the request again by now. The page then says so in place of this
    // button.
    await vault.refresh();
    if (replacementOf(own)) return;
    const waiting = waitingIn(vault).find(
      ({ statement: other }) => other.case === id || other.supersedes === id,
    );
    if (!waiting)
      beginDraft({ ...draftOf(statement), supersedes: bounced ? id : statement.supersedes });
    router.push(waiting ? `${RETURN_PATH}#${waiting.statement.case}` : '/request');
  };
  return (
    <>
      <ErrorNotice error={error} />
      <Button look="primary" busy={busy} onClick={() => run(start)}>
        {t('sendAgain')}
      </Button>
    </>
  );
}

export function Replacement({ own }: { own: OwnCase }): ReactNode {
  const t = useTranslations('cases.replacement');
  const { day } = useFormats();
  const { id = '', own: other } = replacementOf(own) ?? {};
  if (!other) return <p>{t('deleted', { reference: id })}</p>;
  const { statement } = other;
  return (
    <a {...fragmentLink(id)}>
      {t('open', { day: day(statement.time), address: destinationOf(statement) })}
    </a>
  );
}

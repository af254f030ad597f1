import { useRouter } from 'next/navigation';
import { useTranslations } from 'next-intl';
import { type ReactNode, useRef, useState } from 'react';
import { cached } from '@/lib/browser/cache';
import { pageFonts } from '@/lib/browser/instance';
import { addPasskeyHere } from '@/lib/browser/new-keys';
import { approverFor } from '@/lib/browser/passkeys';
import { passkeyAtHand } from '@/lib/browser/session';
import {
  type Approver,
  beginRequest,
  sendRequest,
  type SignedRequest,
  signRequest,
  wasSent,
} from '@/lib/client/person/request/send-request';
import { UnsentRequest } from '@/lib/client/person/request/unsent-request';
import { asksTheSame, deleteWaiting, waitingIn } from '@/lib/client/person/request/waiting-request';
import type { UsedPasskey, Vault } from '@/lib/client/person/vault/vault';
import type { MailboxTicket } from '@/lib/client/transport/api';
import { RETURN_PATH } from '@/lib/core/api/identity-endpoints';
import { isHandbackError } from '@/lib/core/errors';
import { answererOf } from '@/lib/core/request/answerer';
import type { RequestContent } from '@/lib/core/request/statement';
import { Actions, Button } from '../../ui/button';
import { Card, ViewHeading } from '../../ui/layout';
import { ErrorNotice, Notice, Waiting } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { useLanguage } from '../../ui/use-language';
import { AskedBefore } from './asked-before';
import type { WithTicket } from './keys-step';
import { finishDraft } from './saved-draft';

interface Props {
  readonly contents: readonly RequestContent[];
  /** The case ids of the waiting requests that `contents` are revisions of. */
  readonly revised: readonly string[];
  /**
   * Removes the first request from the batch once it is done, so that going back cannot send it
   * twice.
   */
  readonly onFirstDone: () => void;
  readonly vault: Vault;
  readonly hasEid: boolean;
  readonly withTicket: WithTicket;
  readonly onBack: () => void;
}

/**
 * The request that was submitted with no confirmation yet. It is stored to survive a reload, after
 * which the request would otherwise be signed and sent a second time.
 */
const attempt = cached<{ id: string; content: string }>('tab', 'attempt');

export function SignStep({
  contents,
  revised,
  vault,
  hasEid,
  withTicket,
  onBack,
  onFirstDone,
}: Props): ReactNode {
  const t = useTranslations('request.sign');
  const language = useLanguage();
  const [total] = useState(contents.length);
  const [originals] = useState(() =>
    waitingIn(vault).filter(({ statement }) => revised.includes(statement.case)),
  );
  const losesProof = originals.some(
    (old) => old.hasProof && !contents.some((content) => asksTheSame(old, content)),
  );
  const router = useRouter();
  const { busy, error, run } = useAction();
  const [leaving, setLeaving] = useState(false);
  const [way, setWay] = useState<'send' | 'prove'>('send');
  // A retry after a lost connection sends the same signed request, so the company never gets two.
  const signed = useRef<SignedRequest>(undefined);

  const approver = (used?: UsedPasskey): Approver | undefined =>
    used && approverFor(used, (approved) => vault.addPasskey(approved));
  const submit = async (
    content: RequestContent,
    ticket: MailboxTicket,
    used?: UsedPasskey,
  ): Promise<string> => {
    const tools = { ticket, fonts: pageFonts, passkey: approver(used) };
    const request = (signed.current ??= await signRequest(vault.api, content, tools));
    attempt.set({ id: request.entry.id, content: JSON.stringify(content) });
    await sendRequest(vault, request, language).catch((failure: unknown) => {
      if (isHandbackError(failure, 'statement-stale')) signed.current = undefined;
      throw failure;
    });
    return request.entry.id;
  };
  const prove = async (content: RequestContent, used?: UsedPasskey): Promise<string> => {
    const begun = await withTicket((ticket) =>
      beginRequest(vault.api, content, { ticket, passkey: approver(used) }),
    );
    const instance = await vault.api.call('describeInstance', {});
    await UnsentRequest.keep({ vault, instance, fonts: pageFonts }, begun);
    return `${RETURN_PATH}#${begun.entry.id}`;
  };
  const sent = (id: string): string => {
    attempt.set(undefined);
    return `/cases#${id}`;
  };
  const nextPage = async (
    content: RequestContent,
    to: typeof way,
    used?: UsedPasskey,
  ): Promise<string> => {
    const earlier = attempt.get();
    if (earlier?.content === JSON.stringify(content) && (await wasSent(vault, earlier.id)))
      return sent(earlier.id);
    // If the person changed nothing, the same request is still waiting, with its proofs.
    const { time } = await vault.api.call('describeInstance', {});
    const waiting = waitingIn(vault).find(
      (other) => asksTheSame(other, content) && other.sendBy > time,
    );
    if (waiting) return `${RETURN_PATH}#${waiting.statement.case}`;
    return to === 'prove'
      ? prove(content, used)
      : sent(await withTicket((ticket) => submit(content, ticket, used)));
  };
  const go = async (to: typeof way, used?: UsedPasskey): Promise<void> => {
    setWay(to);
    const pages: string[] = [];
    for (const content of contents) {
      const page = await nextPage(content, to, used);
      pages.push(page);
      signed.current = undefined;
      if (content !== contents.at(-1)) {
        onFirstDone();
        continue;
      }
      for (const old of originals)
        if (!pages.includes(`${RETURN_PATH}#${old.statement.case}`))
          await deleteWaiting(vault, old);
      if (!page.startsWith(RETURN_PATH)) finishDraft(content);
      // Navigate without a page load. If the browser blocks storage, the open vault exists only in
      // this page's memory.
      router.push(total > 1 ? '/cases' : page);
    }
    setLeaving(true);
  };
  const goWithNewPasskey = async (): Promise<void> => {
    await addPasskeyHere(vault, contents[0]?.person.email ?? '');
    await go(way, passkeyAtHand(vault));
  };

  const working = busy || leaving;
  const ours = contents.some(({ channel }) => !channel);
  return (
    <>
      <ViewHeading>{t(ours ? 'title' : 'titleOwn')}</ViewHeading>
      {contents.length < total && (
        <div role="status">
          <Notice tone="good">{t('partly', { done: total - contents.length, total })}</Notice>
        </div>
      )}
      {contents.map((content, i) => (
        <p key={i}>
          {t.rich(content.channel ? 'leadOwn' : 'lead', {
            company: content.controller.name,
            address: answererOf(content),
            b: (text) => <strong>{text}</strong>,
          })}
        </p>
      ))}
      <AskedBefore vault={vault} contents={contents} />
      {losesProof && <Notice tone="warn">{t('losesProof')}</Notice>}
      {passkeyAtHand(vault) && <p>{t(contents.length > 1 ? 'passkeyEach' : 'passkey')}</p>}
      <ErrorNotice error={error}>
        {isHandbackError(error, 'passkey-cancelled', 'passkey-unsupported', 'passkey-invalid') && (
          <Actions>
            <Button onClick={() => run(goWithNewPasskey)}>{t('newPasskey')}</Button>
            <Button onClick={() => run(() => go(way))}>
              {t(way === 'send' ? 'withoutPasskey' : 'proveWithoutPasskey')}
            </Button>
          </Actions>
        )}
      </ErrorNotice>
      <Actions>
        <Button
          look="primary"
          busy={working}
          onClick={() => run(() => go('send', passkeyAtHand(vault)))}
        >
          {t(ours ? 'send' : 'signOwn')}
        </Button>
        <Button look="link" busy={working} onClick={onBack}>
          {t('back')}
        </Button>
      </Actions>
      {working && <Waiting>{t('working')}</Waiting>}
      <Card title={t('proveTitle')}>
        <p>{t('proveText', { eid: String(hasEid) })}</p>
        <Button busy={working} onClick={() => run(() => go('prove', passkeyAtHand(vault)))}>
          {t('prove')}
        </Button>
      </Card>
    </>
  );
}

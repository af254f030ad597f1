import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { cachedSecret } from '@/lib/browser/cache';
import { download } from '@/lib/browser/download';
import { pageApi } from '@/lib/browser/instance';
import { Inbox, type OfferContent } from '@/lib/client/receiver/inbox';
import type { MailboxTicket } from '@/lib/client/transport/api';
import { ensure } from '@/lib/core/errors';
import { printCode } from '@/lib/core/keys/printed-code';
import { CATEGORIES, type Category, LIMITS } from '@/lib/core/request/terms';
import { readAddress } from '@/lib/core/text/address';
import { cleanLine } from '@/lib/core/text/line';
import { type InboxCode, newInboxCode, readInboxCode } from '@/lib/core/transfer/inbox';
import { Actions, Button } from '../ui/button';
import { CodeForm } from '../ui/code-form';
import { Choice, Fieldset, Form, TextArea, TextField, toggled } from '../ui/fields';
import { ViewHeading } from '../ui/layout';
import { ErrorNotice, ErrorSummary, type Problem } from '../ui/notice';
import { PrintButton } from '../ui/print-button';
import { useAction } from '../ui/use-action';
import { useDraft } from '../ui/use-draft';
import { useLanguage } from '../ui/use-language';

interface Props {
  readonly practice: boolean;
  readonly onMade: (code: InboxCode) => void;
}

interface Progress {
  readonly asked?: { readonly content: OfferContent; readonly delayed: boolean };
  /** Set once the mailbox is confirmed. */
  readonly confirmed?: { readonly ticket: MailboxTicket; readonly code: InboxCode };
}

/**
 * The progress of an unfinished set-up. It is stored so that a reload does not replace an inbox
 * code that may already be printed.
 */
export const setUpProgress = cachedSecret<Progress>('inbox-set-up');

/**
 * Sets up a receiver's inbox in three steps: write the offer, confirm the mailbox, and save the
 * inbox code that protects the receiver's key.
 */
export function SetUp({ practice, onMade }: Props): ReactNode {
  const t = useTranslations('transfer.setUp');
  const [progress, setProgress] = useState(() => setUpProgress.get() ?? {});
  const { asked, confirmed } = progress;
  const reach = (next: Progress): void => {
    setUpProgress.set(next);
    setProgress(next);
  };
  const sendCode = async (content: OfferContent): Promise<void> => {
    const { address, language } = content;
    const { delayed } = await pageApi().call('sendMailboxCode', { body: { address, language } });
    reach({ asked: { content, delayed } });
  };
  const confirm = async (address: string, code: string): Promise<void> => {
    const { ticket } = await pageApi().call('confirmMailbox', { body: { address, code } });
    reach({ asked, confirmed: { ticket: ticket as MailboxTicket, code: newInboxCode() } });
  };
  const make = async (
    content: OfferContent,
    { ticket, code }: NonNullable<typeof confirmed>,
  ): Promise<void> => {
    await Inbox.create(pageApi(), ticket, code, content);
    setUpProgress.set(undefined);
    onMade(code);
  };

  return (
    <div className="prose stack" key={confirmed ? 2 : asked ? 1 : 0}>
      {!asked && <OfferForm onSubmit={sendCode} />}
      {asked && !confirmed && (
        <>
          <ViewHeading>{t('mailboxTitle')}</ViewHeading>
          <p>
            {t('sent', { address: asked.content.address })}{' '}
            <Button look="link" onClick={() => reach({})}>
              {t('change')}
            </Button>
          </p>
          <CodeForm
            practice={practice}
            delayed={asked.delayed}
            onResend={() => sendCode(asked.content)}
            onConfirm={(code) => confirm(asked.content.address, code)}
          />
        </>
      )}
      {asked && confirmed && (
        <KeepCode code={confirmed.code} onKept={() => make(asked.content, confirmed)} />
      )}
    </div>
  );
}

function OfferForm({
  onSubmit,
}: {
  onSubmit: (content: OfferContent) => Promise<void>;
}): ReactNode {
  const t = useTranslations('transfer.setUp');
  const category = useTranslations('categories');
  const language = useLanguage();
  const [draft, edit] = useDraft('offer', {
    name: '',
    address: '',
    purpose: '',
    categories: [] as Category[],
  });
  const [problems, setProblems] = useState<Problem[]>([]);
  const { busy, error, run } = useAction();

  const submit = (): void => {
    const [name, purpose, address = ''] = [
      cleanLine(draft.name),
      cleanLine(draft.purpose),
      readAddress(draft.address),
    ];
    const { categories } = draft;
    const sound = {
      name: name && name.length <= LIMITS.name,
      address,
      purpose: purpose && purpose.length <= LIMITS.purpose,
      categories: categories.length,
    };
    const found = (Object.keys(sound) as (keyof typeof sound)[])
      .filter((field) => !sound[field])
      .map((field) => ({
        field,
        text: t(`problems.${field}`, { limit: field === 'name' ? LIMITS.name : LIMITS.purpose }),
      }));
    setProblems(found);
    if (found.length === 0) run(() => onSubmit({ name, purpose, address, categories, language }));
  };
  const errorOf = (id: string): string | undefined =>
    problems.find(({ field }) => field === id)?.text;
  const bind = (id: 'name' | 'address' | 'purpose') => ({
    id,
    label: t(id),
    value: draft[id],
    error: errorOf(id),
    onChange: (value: string) => edit({ [id]: value }),
  });
  return (
    <>
      <ViewHeading>{t('title')}</ViewHeading>
      <ErrorSummary problems={problems} />
      <ErrorNotice error={error} />
      <Form onSubmit={submit}>
        <TextField {...bind('name')} autoComplete="organization" />
        <TextField {...bind('address')} inputMode="email" hint={t('addressHint')} />
        <TextArea {...bind('purpose')} hint={t('purposeHint')} />
        <Fieldset
          id="categories"
          label={t('categories')}
          hint={t('categoriesHint')}
          error={errorOf('categories')}
        >
          {CATEGORIES.map((one) => (
            <Choice
              key={one}
              label={category(one)}
              checked={draft.categories.includes(one)}
              onChange={(on) =>
                edit({ categories: toggled(CATEGORIES, draft.categories, one, on) })
              }
            />
          ))}
        </Fieldset>
        <Actions>
          <Button type="submit" look="primary" busy={busy}>
            {t('continue')}
          </Button>
        </Actions>
      </Form>
    </>
  );
}

/**
 * Shows the inbox code, and has the receiver type it back. The inbox is made only after that, so no
 * customer can be given the link before the code is safely kept.
 */
function KeepCode({ code, onKept }: { code: InboxCode; onKept: () => Promise<void> }): ReactNode {
  const t = useTranslations('transfer.setUp');
  const label = useTranslations('transfer.receive')('code');
  const [typed, setTyped] = useState<string>();
  const { busy, error, run } = useAction();
  const use = t('use', { url: `${location.origin}/receive` });
  const check = async (): Promise<void> => {
    ensure(readInboxCode(typed ?? '') === code, 'inbox-code-typo');
    await onKept();
  };
  return (
    <>
      <ViewHeading>{t('codeTitle')}</ViewHeading>
      {typed === undefined ? (
        <>
          <section className="sheet stack">
            <h2>{label}</h2>
            <p className="code-shown" data-testid="inbox-code" translate="no">
              {printCode(code)}
            </p>
            <p>{use}</p>
          </section>
          <Actions>
            <PrintButton />
            <Button
              onClick={() =>
                download(
                  'handback-inbox-code.txt',
                  `${[label, printCode(code), use].join('\r\n\r\n')}\r\n`,
                )
              }
            >
              {t('save')}
            </Button>
            <Button look="primary" onClick={() => setTyped('')}>
              {t('kept')}
            </Button>
          </Actions>
        </>
      ) : (
        <Form onSubmit={() => run(check)}>
          <ErrorNotice error={error} />
          <TextField
            id="inbox-code"
            autoFocus
            autoComplete="off"
            label={label}
            hint={t('checkHint')}
            value={typed}
            onChange={setTyped}
          />
          <Actions>
            <Button type="submit" look="primary" busy={busy}>
              {t('make')}
            </Button>
            <Button look="link" onClick={() => setTyped(undefined)}>
              {t('showAgain')}
            </Button>
          </Actions>
        </Form>
      )}
    </>
  );
}

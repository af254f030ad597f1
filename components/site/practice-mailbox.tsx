'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import type { MailSummary } from '@/lib/core/api/practice';
import { failingAs } from '@/lib/core/errors';
import { SECOND } from '@/lib/core/time';
import { Actions } from '../ui/button';
import { ErrorNotice, Notice } from '../ui/notice';
import { useFormats } from '../ui/use-formats';
import { useLoaded, usePolling } from '../ui/use-loaded';

const fetchMails = (): Promise<MailSummary[]> =>
  failingAs(
    'network',
    async () => (await fetch('/practice/mail')).json() as Promise<MailSummary[]>,
  );

export function PracticeMailbox(): ReactNode {
  const t = useTranslations('site.mailbox');
  const { value: mails, error, reload } = useLoaded(fetchMails);
  const [chosen, setChosen] = useState<number>();
  usePolling(reload, 1.5 * SECOND);
  const open = mails?.find(({ id }) => id === chosen) ?? mails?.[0];
  return (
    <div className="stack">
      <h1>{t('title')}</h1>
      <p className="lead">{t('lead')}</p>
      {!mails && <ErrorNotice error={error} />}
      {mails?.length === 0 && <Notice>{t('empty')}</Notice>}
      {open && (
        <div className="mailbox">
          <ul className="plain">
            {mails?.map(({ id, to, subject }) => (
              <li key={id}>
                <button
                  aria-current={id === open.id}
                  onClick={() => setChosen(id === mails[0]?.id ? undefined : id)}
                >
                  <span className="hint">{t('to', { to })}</span>
                  {subject}
                </button>
              </li>
            ))}
          </ul>
          <Mail mail={open} />
        </div>
      )}
    </div>
  );
}

function Mail({
  mail: { id, to, subject, date, text, attachments },
}: {
  mail: MailSummary;
}): ReactNode {
  const t = useTranslations('site.mailbox');
  const { time } = useFormats();
  // Only links into this instance are made clickable.
  const pieces = text.split(/(https?:\/\/\S+)/).map((piece, i) =>
    piece.startsWith(`${location.origin}/`) ? (
      <a key={i} href={piece} target="_blank">
        {piece}
      </a>
    ) : (
      piece
    ),
  );
  return (
    <article className="card stack">
      <header>
        <h2>{subject}</h2>
        <p className="hint">
          {t('to', { to })} {date && `· ${time(date)}`}
        </p>
      </header>
      <p className="as-typed">{pieces}</p>
      <Actions>
        {attachments.map((name, i) => (
          <a
            key={i}
            className="button secondary"
            href={`/practice/mail/${id}/${i}`}
            download={name}
          >
            {name}
          </a>
        ))}
        <a href={`/practice/mail/${id}`} download={`mail-${id}.eml`}>
          {t('source')}
        </a>
      </Actions>
    </article>
  );
}

import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { download } from '@/lib/browser/download';
import { pageFonts } from '@/lib/browser/instance';
import type { FollowUp } from '@/lib/client/person/case/follow-up';
import { draftMail } from '@/lib/core/mail/draft-mail';
import { answererOf } from '@/lib/core/request/answerer';
import { mailtoLink, requestWording, type Wording } from '@/lib/core/request/own-dispatch';
import type { Statement } from '@/lib/core/request/statement';
import { Actions, Button } from '../../../ui/button';
import { CopyButton } from '../../../ui/copyable';
import { Choice, Fieldset, Form, TextField } from '../../../ui/fields';
import { Card } from '../../../ui/layout';
import { ErrorNotice, Notice } from '../../../ui/notice';
import { useAction } from '../../../ui/use-action';
import { useDraft } from '../../../ui/use-draft';
import { useTexts } from '../../../ui/use-texts';
import type { CaseProps } from '../case-props';
import { NoteFile } from '../forms/note-file';
import { useCaseDay } from '../forms/use-case-day';
import { useFollowUp } from '../use-follow-up';

type Props = CaseProps & { readonly via: NonNullable<Statement['channel']>['kind'] };

/**
 * Guides the person through sending a request themselves. It shows what to send, and then a form to
 * record that it was sent.
 */
export function SendYourself(props: Props): ReactNode {
  const t = useTranslations('cases.own');
  const { own, instance, record, via } = props;
  const { statement, entry } = own;
  const wording = requestWording(statement, entry.linkSecret, useTexts(statement.language));
  const [side, setSide] = useState<'left' | 'right'>('left');
  const { busy, error, run } = useAction();
  const name = `request-${entry.id}`;

  const saveLetter = async (): Promise<void> => download(`${name}.pdf`, await own.letter(record));
  const saveMail = async (): Promise<void> => {
    const pdf = { name: `${name}.pdf`, bytes: await own.letter(record) };
    download(
      `${name}.eml`,
      draftMail({ to: answererOf(statement), bcc: statement.person.email, ...wording, pdf }),
    );
  };
  const savePaper = async (): Promise<void> => {
    const { paperLetter } = await import('@/lib/core/request/paper-letter');
    const { verifyLetter } = await import('@/lib/core/request/verify-letter');
    const request = await verifyLetter(await own.letter(record), instance.key);
    download(`${name}-print.pdf`, await paperLetter(request, entry.linkSecret, side, pageFonts));
  };
  const button = (label: string, work: () => Promise<void>, look?: 'primary'): ReactNode => (
    <Button look={look} busy={busy} onClick={() => run(work)}>
      {label}
    </Button>
  );
  return (
    <>
      <Card title={t(`${via}.title`)}>
        {statement.practice && <Notice tone="warn">{t('practice')}</Notice>}
        <p>{t(`${via}.how`)}</p>
        <ErrorNotice error={error} />
        {via === 'webform' && <TextToPaste statement={statement} wording={wording} />}
        {via === 'post' && (
          <Fieldset id="window" label={t('window')}>
            {(['left', 'right'] as const).map((which) => (
              <Choice
                key={which}
                group="window"
                label={t(which)}
                checked={side === which}
                onChange={() => setSide(which)}
              />
            ))}
          </Fieldset>
        )}
        <Actions>
          {via === 'mailbox' && button(t('saveMail'), saveMail, 'primary')}
          <SendLink statement={statement} wording={wording} />
          {via === 'post'
            ? button(t('savePaper'), savePaper, 'primary')
            : button(t('saveLetter'), saveLetter)}
        </Actions>
      </Card>
      <Card title={t('record.title')}>
        <DispatchForm {...props} />
      </Card>
    </>
  );
}

interface Worded {
  readonly statement: Statement;
  readonly wording: Wording;
}

export function TextToPaste({ statement, wording }: Worded): ReactNode {
  const t = useTranslations('cases.own');
  return (
    <>
      <blockquote lang={statement.language}>{wording.text}</blockquote>
      <CopyButton label={t('copy')} text={wording.text} />
    </>
  );
}

/** A link that opens the person's mail program or the company's web form. Post has no link. */
export function SendLink({ statement, wording }: Worded): ReactNode {
  const t = useTranslations('cases.own');
  const { channel, person } = statement;
  if (channel?.kind === 'mailbox')
    return (
      <a
        className="button secondary"
        href={mailtoLink(answererOf(statement), person.email, wording)}
      >
        {t('mailto')}
      </a>
    );
  return (
    channel?.kind === 'webform' && (
      <a className="button secondary" href={channel.url} target="_blank" rel="noreferrer">
        {t('openForm', { host: new URL(channel.url).host })}
      </a>
    )
  );
}

function DispatchForm({ via, ...props }: Props): ReactNode {
  const t = useTranslations('cases.own');
  const [{ day, text }, edit, discard] = useDraft(`dispatch.${props.own.entry.id}`, {
    day: props.record.state.today,
    text: '',
  });
  const [file, setFile] = useState<FollowUp['file']>();
  const { busy, error, run } = useAction();
  const send = useFollowUp(props);
  const days = useCaseDay(props);
  const submit = async (): Promise<void> => {
    await send(
      { type: 'noted', text, account: { what: 'dispatched', via, day: days.checked(day) }, file },
      discard,
    );
    // This form is about to unmount, so move the focus to the heading before it is lost.
    document.querySelector('h1')?.focus();
  };
  return (
    <Form onSubmit={() => run(submit)}>
      <ErrorNotice error={error} />
      {days.field(t('record.day'), day, (value) => edit({ day: value }))}
      {via !== 'mailbox' && (
        <TextField
          id="text"
          autoComplete="off"
          label={t(`${via}.confirmation`)}
          value={text}
          onChange={(typed) => edit({ text: typed })}
        />
      )}
      <NoteFile {...props} label={t(`${via}.file`)} file={file} onFile={setFile} run={run} />
      <Actions>
        <Button type="submit" look="primary" busy={busy}>
          {t('record.save')}
        </Button>
      </Actions>
    </Form>
  );
}

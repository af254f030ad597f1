import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import type { FollowUp } from '@/lib/client/person/case/follow-up';
import { ensure } from '@/lib/core/errors';
import { type Happening, HAPPENINGS } from '@/lib/core/events/message';
import { Actions, Button } from '../../../ui/button';
import { Choice, Fieldset, Form, TextArea } from '../../../ui/fields';
import { ErrorNotice } from '../../../ui/notice';
import { useAction } from '../../../ui/use-action';
import { useDraft } from '../../../ui/use-draft';
import type { CaseProps } from '../case-props';
import { useFollowUp } from '../use-follow-up';
import { NoteFile } from './note-file';
import { useCaseDay } from './use-case-day';

/** The form in which the person notes something that happened outside Handback. */
export function NoteForm(props: CaseProps): ReactNode {
  const t = useTranslations('cases.note');
  const initial = { what: 'other' as Happening, day: props.record.state.today, text: '' };
  const [{ what, day, text }, edit, discard] = useDraft(`note.${props.own.entry.id}`, initial);
  const [file, setFile] = useState<FollowUp['file']>();
  const { busy, error, run } = useAction();
  const send = useFollowUp(props);
  const days = useCaseDay(props);

  const submit = (): Promise<void> => {
    ensure(what !== 'other' || text.trim() || file, 'text-missing');
    return send({ type: 'noted', text, account: { what, day: days.checked(day) }, file }, discard);
  };
  return (
    <Form onSubmit={() => run(submit)}>
      <p>{t('lead')}</p>
      <ErrorNotice error={error} />
      <Fieldset id="what" label={t('what')}>
        {HAPPENINGS.map((name) => (
          <Choice
            key={name}
            group="what"
            label={t(`happenings.${name}`)}
            checked={what === name}
            onChange={() => edit({ what: name })}
          />
        ))}
      </Fieldset>
      {days.field(t('day'), day, (value) => edit({ day: value }))}
      <TextArea
        id="text"
        rows={4}
        label={t('text')}
        value={text}
        onChange={(typed) => edit({ text: typed })}
      />
      <NoteFile {...props} label={t('file')} file={file} onFile={setFile} run={run} />
      <Actions>
        <Button type="submit" look="primary" busy={busy}>
          {t('save')}
        </Button>
      </Actions>
    </Form>
  );
}

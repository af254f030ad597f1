import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { isHandbackError } from '@/lib/core/errors';
import { type Answer, contradictedBy } from '@/lib/core/events/case-state';
import { ANSWER_TYPES, type AnswerType } from '@/lib/core/events/types';
import { ConfirmDialog } from '../ui/confirm';
import { Choice, Fieldset } from '../ui/fields';
import { useDraft } from '../ui/use-draft';
import { useFormats } from '../ui/use-formats';
import { MessageForm } from './message-form';
import { OtherWays } from './other-ways';
import type { AnswerProps, Pass, RequestProps } from './request-props';
import { UploadPanel } from './upload-panel';

interface Props extends RequestProps {
  readonly pass: Pass;
  readonly refresh: () => Promise<void>;
  readonly onGiven: (seq: number) => void;
}

/** Offers every kind of answer. Sending the data is the first, and the default. */
export function AnswerForm({ refresh, onGiven, ...given }: Props): ReactNode {
  const t = useTranslations('answer');
  const { day } = useFormats();
  const { incoming, memory, record, pass } = given;
  const [{ type }, edit, discard] = useDraft<{ type: AnswerType | 'delivered' }>(
    `answer.${incoming.caseId}`,
    { type: 'delivered' },
  );
  const [doubt, setDoubt] = useState<{ earlier: Answer; send: () => void }>();

  const props: AnswerProps = {
    ...given,
    unlessContradicting(next, send) {
      const earlier = contradictedBy(record.state, next);
      if (earlier) setDoubt({ earlier, send });
      else send();
    },
    async answer(give) {
      try {
        const answer = await pass((ticket) => give(ticket, record.entries.length));
        await memory.keepAnswer(answer);
        onGiven(answer.seq);
      } catch (error) {
        if (isHandbackError(error, 'answer-outdated', 'case-withdrawn')) await refresh();
        throw error;
      }
      await refresh();
    },
  };
  return (
    <>
      <Fieldset id="kind" label={t('kinds.title')}>
        <div className="choice-grid">
          {(['delivered', ...ANSWER_TYPES] as const)
            .filter((kind) => kind !== 'obstacle' || incoming.deliveryKeys.length > 1)
            .map((kind) => (
              <Choice
                key={kind}
                group="kind"
                label={t(`kinds.${kind}.label`)}
                checked={type === kind}
                onChange={() => edit({ type: kind })}
              />
            ))}
        </div>
      </Fieldset>
      {/* Stays mounted, so that the chosen files survive a look at the other answers. */}
      <div className="stack" hidden={type !== 'delivered'}>
        <UploadPanel {...props} />
        <OtherWays {...props} />
      </div>
      {type !== 'delivered' && <MessageForm key={type} {...props} type={type} onSent={discard} />}
      {doubt && (
        <ConfirmDialog
          question={t('contradiction.question')}
          consequence={t('contradiction.consequence', {
            earlier: t(`standing.outcomes.${doubt.earlier.outcome}`, {
              day: day(doubt.earlier.day),
            }),
          })}
          yes={t('contradiction.yes')}
          onConfirm={doubt.send}
          onClose={() => setDoubt(undefined)}
        />
      )}
    </>
  );
}

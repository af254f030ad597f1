import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { keepOpenings, keptAccountCode } from '@/lib/browser/given-answers';
import type { CaseRecord } from '@/lib/client/case-record';
import type { IncomingRequest } from '@/lib/client/incoming-request';
import { ANSWER_TYPES, type AnswerType, needsText } from '@/lib/core/events/message';
import { newAccountCode } from '@/lib/core/identity/account-check';
import { Actions, Button } from '../ui/button';
import { Choice, Fieldset, Form, TextArea } from '../ui/fields';
import { ErrorNotice } from '../ui/notice';
import { useAction } from '../ui/use-action';
import { useDraft, usePrepared } from '../ui/use-draft';
import type { Pass } from './answer-gate';
import { OtherWays } from './other-ways';
import { UploadPanel } from './upload-panel';

interface Props {
  readonly incoming: IncomingRequest;
  readonly pass: Pass;
  readonly onAnswered: (record: CaseRecord) => void;
}

/** Every way to answer. Sending the data comes first. */
export function AnswerForm({ incoming, pass, onAnswered }: Props): ReactNode {
  const t = useTranslations('answer.kinds');
  const [{ type, text }, edit, discard] = useDraft<{
    type: AnswerType | 'delivered';
    text: string;
  }>(`answer.${incoming.caseId}`, {
    type: 'delivered',
    text: '',
  });
  const prepared = usePrepared<Awaited<ReturnType<IncomingRequest['prepareAnswer']>>>();
  const { busy, error, run } = useAction();

  const send = async (kind: AnswerType): Promise<void> => {
    const give = await prepared([kind, text, incoming.record.account?.asked.seq], () => {
      const code = kind === 'account-asked' ? newAccountCode() : undefined;
      if (code) keptAccountCode(incoming.commitmentTo(code)).set(code);
      return incoming.prepareAnswer(kind, text, code);
    });
    keepOpenings(incoming.caseId, await pass(give));
    onAnswered(await incoming.refresh());
    discard();
  };
  return (
    <>
      <Fieldset id="kind" label={t('title')}>
        <div className="choice-grid">
          {(['delivered', ...ANSWER_TYPES] as const)
            .filter((kind) => kind !== 'obstacle' || incoming.deliveryKeys.length > 1)
            .map((kind) => (
              <Choice
                key={kind}
                group="kind"
                label={t(`${kind}.label`)}
                checked={type === kind}
                onChange={() => edit({ type: kind })}
              />
            ))}
        </div>
      </Fieldset>
      {/* Hidden and not removed, so that chosen files outlast a look at the other answers. */}
      <div className="stack" hidden={type !== 'delivered'}>
        <UploadPanel incoming={incoming} pass={pass} onDelivered={onAnswered} />
        <OtherWays incoming={incoming} pass={pass} onRecord={onAnswered} />
      </div>
      {type !== 'delivered' && (
        <Form onSubmit={() => run(() => send(type))}>
          <ErrorNotice error={error} />
          <TextArea
            id="text"
            rows={6}
            label={t(needsText(type) ? 'text' : 'optionalText')}
            hint={t(`${type}.hint`)}
            value={text}
            onChange={(typed) => edit({ text: typed })}
          />
          <Actions>
            <Button type="submit" look="primary" busy={busy}>
              {t(type === 'account-asked' ? 'makeCode' : 'send')}
            </Button>
          </Actions>
        </Form>
      )}
    </>
  );
}

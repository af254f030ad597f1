import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { FormatFinding } from '@/lib/core/inspect/report/overview';
import { findingText, followUpText } from '@/lib/core/inspect/report/wording';
import { Actions, Button } from '../../../ui/button';
import { useDraft } from '../../../ui/use-draft';
import { fragmentLink, goToFragment } from '../../../ui/use-fragment';
import { useTexts } from '../../../ui/use-texts';
import { ExportSummary } from '../../../viewer/summary';
import { Viewer } from '../../../viewer/viewer';
import { type CaseProps, taskFragment } from '../case-props';
import { WithDelivery } from './with-delivery';

export function DataView(props: CaseProps): ReactNode {
  const t = useTranslations('transfer.forward');
  const { own, subject } = props;
  return (
    <WithDelivery {...props}>
      {(exploring) => (
        <>
          <ExportSummary exploring={exploring} requested={own.statement.scope.categories}>
            {(findings) =>
              props.record.state.stage !== 'withdrawn' && (
                <Remedies {...props} findings={findings} />
              )
            }
          </ExportSummary>
          <Viewer exploring={exploring} />
          <a className="button secondary" {...fragmentLink(taskFragment(own, 'forward', subject))}>
            {t('open')}
          </a>
        </>
      )}
    </WithDelivery>
  );
}

/**
 * Buttons that take the findings to the reply form or the complaint form. Each appends to the
 * form's draft, which the person can edit before anything is sent.
 */
function Remedies({
  own,
  findings,
}: CaseProps & { findings: readonly FormatFinding[] }): ReactNode {
  const t = useTranslations('viewer.check');
  const [texts, letters] = [useTexts(), useTexts(own.statement.language)];
  const [reply, editReply] = useDraft(`reply.${own.entry.id}`, { text: '' });
  const [complaint, editComplaint] = useDraft(`complaint.${own.entry.id}`, {
    account: '',
    ticked: {},
  });
  const after = (typed: string, more: string): string =>
    typed.includes(more) ? typed : [typed.trim(), more].filter(Boolean).join('\n\n');

  const write = (): void => {
    editReply({ text: after(reply.text, followUpText(findings, letters)) });
    goToFragment(taskFragment(own, 'reply'));
  };
  const complain = (): void => {
    const grounds = findings.map(
      ({ kind }) => [kind === 'missing' ? 'incomplete' : 'format', true] as const,
    );
    editComplaint({
      account: after(
        complaint.account,
        findings.map((finding) => findingText(finding, texts)).join('\n\n'),
      ),
      ticked: { ...complaint.ticked, ...Object.fromEntries(grounds) },
    });
    goToFragment(taskFragment(own, 'complaint'));
  };
  return (
    <Actions>
      <Button onClick={write}>{t('write')}</Button>
      <Button look="link" onClick={complain}>
        {t('complain')}
      </Button>
    </Actions>
  );
}

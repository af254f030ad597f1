import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { download } from '@/lib/browser/download';
import type { OwnCase } from '@/lib/client/person/case/own-case';
import type { StoredCase } from '@/lib/client/person/case/stored-case';
import { logEvents } from '@/lib/client/person/log/catch-up';
import type { CaseRecord } from '@/lib/client/shared/case-record';
import { unlessOffline } from '@/lib/client/transport/retry';
import { useRequestFacts } from '../../case/request-facts';
import { TechnicalDetails } from '../../case/technical-details';
import { Actions, Button } from '../../ui/button';
import { ConfirmButton } from '../../ui/confirm';
import { Card, Details, Facts } from '../../ui/layout';
import { ErrorNotice } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { useTexts } from '../../ui/use-texts';

interface Props {
  readonly own: OwnCase;
  readonly record?: CaseRecord;
  readonly onDeleted: () => void;
}

/** Shows what was asked, and offers the letter, the key and the deletion of the case. */
export function RequestCard({ own, record, onDeleted }: Props): ReactNode {
  const t = useTranslations('cases.request');
  const { company, person, data } = useRequestFacts(own.statement);
  const { busy, error, run } = useAction();
  const texts = useTexts();
  const remove = async (): Promise<void> => {
    // Log the case's events first if possible. An unreadable case must still be deletable.
    if (record) await logEvents(own, record, texts).catch(unlessOffline);
    await own.delete();
    onDeleted();
  };
  return (
    <Card title={t('title')}>
      <Facts facts={data} />
      <ErrorNotice error={error} />
      {record && (
        <Button
          busy={busy}
          onClick={() =>
            run(async () => download(`request-${own.entry.id}.pdf`, await own.letter(record)))
          }
        >
          {t('letter')}
        </Button>
      )}
      <div className="stack tight">
        <Details summary={t('company')}>
          <Facts facts={company} />
        </Details>
        <Details summary={t('you')}>
          <Facts facts={person} />
        </Details>
        <TechnicalDetails request={own.hashed}>
          <ExportKey stored={own} />
        </TechnicalDetails>
      </div>
      <DeleteCase onConfirm={remove} />
    </Card>
  );
}

export function ExportKey({ stored: { entry } }: { stored: StoredCase }): ReactNode {
  const t = useTranslations('cases.request');
  return (
    <>
      <p className="hint">{t('keyHint')}</p>
      <Button onClick={() => download(`handback-key-${entry.id}.asc`, entry.caseKey)}>
        {t('key')}
      </Button>
    </>
  );
}

export function DeleteCase({ onConfirm }: { onConfirm: () => Promise<void> }): ReactNode {
  const t = useTranslations('cases.request');
  return (
    <Actions>
      <ConfirmButton
        label={t('delete')}
        question={t('deleteQuestion')}
        consequence={t('deleteConsequence')}
        yes={t('deleteYes')}
        onConfirm={onConfirm}
      />
    </Actions>
  );
}

import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback } from 'react';
import { download } from '@/lib/browser/download';
import { type Holdings, holdings } from '@/lib/core/api/holdings';
import { encodeReadableJson } from '@/lib/core/schema';
import { Actions, Button } from '../../ui/button';
import { ConfirmButton } from '../../ui/confirm';
import { Card, Facts } from '../../ui/layout';
import { ErrorNotice, Notice, Waiting } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { useFormats } from '../../ui/use-formats';
import { useLoaded } from '../../ui/use-loaded';
import type { CaseProps } from './case-props';

/**
 * Lets the person use their rights against the operator: to see what it holds about a case, and to
 * freeze the case.
 */
export function HeldView(props: CaseProps): ReactNode {
  const t = useTranslations('cases.held');
  const { own, instance, record, onChange } = props;
  const { value, error } = useLoaded(useCallback(() => own.holdings(), [own]));
  return (
    <>
      <p className="lead">{t('lead')}</p>
      <ErrorNotice error={error} />
      {value ? <Inventory {...value} /> : !error && <Waiting>{t('loading')}</Waiting>}
      {record.frozen ? (
        <FrozenNotice {...props} />
      ) : (
        <Card title={t('freeze.title')}>
          <p>{t('freeze.effect', { days: instance.retention.frozenDays })}</p>
          <Actions>
            <ConfirmButton
              gentle
              label={t('freeze.label')}
              question={t('freeze.question')}
              consequence={t('freeze.consequence')}
              yes={t('freeze.yes')}
              onConfirm={() => own.freeze(true).then(onChange)}
            />
          </Actions>
        </Card>
      )}
    </>
  );
}

function Inventory({
  held,
  vaultExpiresAt,
}: {
  held: Holdings;
  vaultExpiresAt: string;
}): ReactNode {
  const t = useTranslations('cases.held');
  const { day, size } = useFormats();
  const amount = (rows: readonly { bytes: number }[]): { count: number; size: string } => ({
    count: rows.length,
    size: size(rows.reduce((sum, { bytes }) => sum + bytes, 0)),
  });
  const { id, expiresAt } = held.case;
  const committed = held.deliveries.filter(({ seq }) => seq !== undefined);
  const uploads = held.deliveries.filter(({ seq }) => seq === undefined);
  const save = (): void => download(`held-${id}.json`, encodeReadableJson(holdings.encode(held)));
  return (
    <Card>
      <Facts
        facts={[
          [t('case'), t('caseValue', { reference: id, day: day(expiresAt) })],
          [t('addresses'), t('addressesValue')],
          [t('events'), t('eventsValue', { count: held.events.length })],
          [t('parts'), t('partsValue', amount(held.parts))],
          [t('stamps'), t('stampsValue', { count: held.stamps.length })],
          [t('deliveries'), t('deliveriesValue', amount(committed))],
          [t('uploads'), t('deliveriesValue', amount(uploads))],
          [t('tokens'), t('tokensValue', { count: held.tokens.length })],
          [
            t('mails'),
            t('mailsValue', { count: held.jobs.filter(({ kind }) => kind === 'mail').length }),
          ],
          [t('vault'), t('vaultValue', { day: day(vaultExpiresAt) })],
        ]}
      />
      <p className="hint">{t('apart')}</p>
      <Actions>
        <Button onClick={save}>{t('save')}</Button>
      </Actions>
    </Card>
  );
}

export function FrozenNotice({ own, record, onChange }: CaseProps): ReactNode {
  const t = useTranslations('cases.held.freeze');
  const { busy, error, run } = useAction();
  return (
    record.frozen && (
      <Notice tone="warn" title={t('frozen')}>
        <p>{t('consequence')}</p>
        <ErrorNotice error={error} />
        <Button busy={busy} onClick={() => run(() => own.freeze(false).then(onChange))}>
          {t('lift')}
        </Button>
      </Notice>
    )
  );
}

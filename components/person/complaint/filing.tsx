import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { download } from '@/lib/browser/download';
import type { ComplaintFiles } from '@/lib/client/person/case/complaint';
import { AUTHORITIES_AS_OF, type Authority } from '@/lib/core/complaint/authorities';
import type { Statement } from '@/lib/core/request/statement';
import { Actions, Button } from '../../ui/button';
import { Form } from '../../ui/fields';
import { Card, Facts } from '../../ui/layout';
import { ErrorNotice, Notice } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { useFormats } from '../../ui/use-formats';
import type { CaseProps } from '../case/case-props';
import { useCaseDay } from '../case/forms/use-case-day';
import { useFollowUp } from '../case/use-follow-up';

interface Props {
  readonly statement: Statement;
  readonly files: ComplaintFiles;
  readonly authority: Authority;
}

/**
 * Offers the complaint's files, and says where to send them. The person files the complaint
 * themselves, because not every authority accepts plain email as a filing.
 */
export function Filing({
  statement: { case: id, practice },
  files: { pdf, bundle, mail },
  authority,
}: Props): ReactNode {
  const t = useTranslations('complaint.filing');
  const format = useFormats();
  const external = (url: string): ReactNode => (
    <a href={url} target="_blank" rel="noreferrer">
      {new URL(url).host}
    </a>
  );
  return (
    <>
      {practice && <Notice tone="warn">{t('practice')}</Notice>}
      <Card title={t('saveTitle')}>
        <p>{t('saveText')}</p>
        <Actions>
          <Button look="primary" onClick={() => download(`complaint-${id}.pdf`, pdf)}>
            {t('pdf')}
          </Button>
          <Button onClick={() => download(`evidence-${id}.zip`, bundle)}>{t('bundle')}</Button>
        </Actions>
      </Card>
      <Card title={t('sendTitle')}>
        <p>
          {t(`channels.${authority.channel}`)} {t('always')}
        </p>
        <Facts
          facts={[
            [t('authority'), authority.name],
            [t('form'), authority.form && external(authority.form)],
            [t('email'), authority.email],
            [t('post'), authority.address],
            [t('source'), external(authority.source)],
          ]}
        />
        <p className="hint">{t('unconfirmed', { day: format.day(AUTHORITIES_AS_OF) })}</p>
        {mail && <Button onClick={() => download(`complaint-${id}.eml`, mail)}>{t('mail')}</Button>}
      </Card>
    </>
  );
}

/**
 * Records the day on which the complaint was filed. From then, the authority has three months to
 * report on it.
 */
export function NoteFiling({
  authority,
  onFiled,
  ...props
}: CaseProps & { authority: Authority; onFiled: () => void }): ReactNode {
  const t = useTranslations('complaint.filing');
  const [day, setDay] = useState(props.record.state.today);
  const { busy, error, run } = useAction();
  const send = useFollowUp(props);
  const { own, record } = props;
  const days = useCaseDay(props, own.noted.complaintMade ?? record.state.today);
  const log = async (): Promise<void> => {
    await send(
      {
        type: 'noted',
        text: '',
        account: { what: 'complaint', day: days.checked(day), authority: authority.id },
      },
      onFiled,
    );
    await own.note((noted) => void (noted.complaintMade = undefined));
  };
  return (
    <Card title={t('logTitle')}>
      <Form onSubmit={() => run(log)}>
        <p>{t('logText')}</p>
        <ErrorNotice error={error} />
        {days.field(t('day'), day, setDay)}
        <Button type="submit" look="primary" busy={busy}>
          {t('log')}
        </Button>
      </Form>
    </Card>
  );
}

import Link from 'next/link';
import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { OwnCase } from '@/lib/client/own-case';
import { RETURN_PATH } from '@/lib/core/api/identity-endpoints';
import type { InstanceDescription } from '@/lib/core/api/instance';
import type { Statement } from '@/lib/core/request/statement';
import { Notice, Tag } from '../../ui/notice';
import { useFormats } from '../../ui/use-formats';
import { fragmentLink } from '../../ui/use-fragment';
import { useStanding } from './use-standing';

export function CaseList({
  cases,
  unsent,
  instance,
}: {
  cases: readonly OwnCase[];
  unsent: readonly Statement[];
  instance: InstanceDescription;
}): ReactNode {
  const t = useTranslations('cases');
  if (cases.length + unsent.length === 0) return <Notice>{t('empty')}</Notice>;
  return (
    <ul className="plain stack tight">
      {unsent.map(({ case: id, controller }) => (
        <li key={id}>
          <Link className="card case-row" href={`${RETURN_PATH}#${id}`} prefetch={false}>
            <span className="spread">
              <strong>{controller.name}</strong>
              <Tag tone="warn">{t('unsent.tag')}</Tag>
            </span>
            <span>{t('unsent.headline')}</span>
          </Link>
        </li>
      ))}
      {cases.map((own) => (
        <Row key={own.entry.id} own={own} instance={instance} />
      ))}
    </ul>
  );
}

function Row({ own, instance }: { own: OwnCase; instance: InstanceDescription }): ReactNode {
  const t = useTranslations('cases');
  const { day } = useFormats();
  const { described } = useStanding(own, instance);
  return (
    <li>
      <a className="card case-row" {...fragmentLink(own.entry.id)}>
        <span className="spread">
          <strong>{own.statement.controller.name}</strong>
          {described && <Tag tone={described.tone}>{described.tag}</Tag>}
        </span>
        <span>{described?.headline ?? t('loading')}</span>
        <span className="hint">{t('requested', { day: day(own.statement.time) })}</span>
      </a>
    </li>
  );
}

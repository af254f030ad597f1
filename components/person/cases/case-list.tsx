import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { OwnCase } from '@/lib/client/own-case';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { Notice, Tag } from '../../ui/notice';
import { useFormats } from '../../ui/use-formats';
import { fragmentLink } from '../../ui/use-fragment';
import { useStanding } from './use-standing';

export function CaseList({
  cases,
  instance,
}: {
  cases: readonly OwnCase[];
  instance: InstanceDescription;
}): ReactNode {
  const t = useTranslations('cases');
  if (cases.length === 0) return <Notice>{t('empty')}</Notice>;
  return (
    <ul className="plain stack tight">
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

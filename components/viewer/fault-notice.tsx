import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { Fault } from '@/lib/core/inspect/export';
import { Notice } from '../ui/notice';

/**
 * Shows what is wrong with a file. Unlike an error notice, it is not the result of a user's action,
 * so it does not take the focus.
 */
export function FaultNotice({
  fault,
  children,
}: {
  fault?: Fault;
  children?: ReactNode;
}): ReactNode {
  const t = useTranslations('errors');
  return (
    fault && (
      <Notice tone="warn">
        <p>{t(fault.code, fault.details)}</p>
        {children}
      </Notice>
    )
  );
}

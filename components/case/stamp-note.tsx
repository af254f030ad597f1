import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { Stamps } from '@/lib/core/timestamp/stamps';
import { stampStatus } from '@/lib/core/timestamp/status';

export function StampNote({
  stamps = {},
  practice,
}: {
  stamps?: Stamps;
  practice: boolean;
}): ReactNode {
  const t = useTranslations('common.stamp');
  const status = stampStatus(stamps.ots);
  if (status.kind !== 'missing' && practice) return t('practice');
  if (stamps.tsr) return t('token');
  return status.kind === 'anchored'
    ? t('anchored', { height: String(status.height) })
    : t(status.kind);
}

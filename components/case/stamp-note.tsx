import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { Bytes } from '@/lib/core/bytes';
import { stampStatus } from '@/lib/core/timestamp/status';

export function StampNote({ proof, practice }: { proof?: Bytes; practice: boolean }): ReactNode {
  const t = useTranslations('common.stamp');
  const status = stampStatus(proof);
  if (status.kind !== 'missing' && practice) return t('practice');
  return status.kind === 'anchored'
    ? t('anchored', { height: String(status.height) })
    : t(status.kind);
}

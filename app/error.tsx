'use client';

import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { ErrorNotice } from '@/components/ui/notice';

export default function PageError({ error }: { error: Error }): ReactNode {
  const t = useTranslations('common');
  return (
    <ErrorNotice error={error}>
      <Button onClick={() => location.reload()}>{t('tryAgain')}</Button>
    </ErrorNotice>
  );
}

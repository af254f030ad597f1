'use client';

import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { Button } from './button';

export function PrintButton(): ReactNode {
  const t = useTranslations('common');
  return <Button onClick={() => print()}>{t('print')}</Button>;
}

import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';

export default function NotFound(): ReactNode {
  const t = useTranslations('site.notFound');
  return (
    <div className="prose stack">
      <h1>{t('title')}</h1>
      <p>{t('text')}</p>
    </div>
  );
}

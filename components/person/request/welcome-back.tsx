import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { Button } from '../../ui/button';
import { ViewHeading } from '../../ui/layout';
import { Unlock } from '../unlock';

/** Offers a returning person to unlock their vault before they type anything. */
export function WelcomeBack({
  onOpen,
  onSkip,
}: {
  onOpen: () => void;
  onSkip: () => void;
}): ReactNode {
  const t = useTranslations('request.returning');
  return (
    <div className="prose stack">
      <ViewHeading>{t('title')}</ViewHeading>
      <p>{t('lead')}</p>
      <Unlock onOpen={onOpen} />
      <Button look="link" onClick={onSkip}>
        {t('skip')}
      </Button>
    </div>
  );
}

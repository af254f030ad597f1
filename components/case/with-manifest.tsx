import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import type { StoredDelivery } from '@/lib/core/delivery/stored';
import { isHandbackError } from '@/lib/core/errors';
import { Button } from '../ui/button';
import { ErrorNotice, Notice, Waiting } from '../ui/notice';
import { useLoaded } from '../ui/use-loaded';

interface Props {
  readonly load: (mostManifestBytes: number) => Promise<StoredDelivery>;
  readonly children: (stored: StoredDelivery) => ReactNode;
}

/**
 * A larger manifest is loaded only when the user presses a button, so that a sender cannot make the
 * page unusable with a huge file list.
 */
const UNASKED_MANIFEST_BYTES = 16_000_000;

export function WithManifest({ load, children }: Props): ReactNode {
  const t = useTranslations('cases.delivery');
  const explain = useTranslations('errors');
  const [mostBytes, setMostBytes] = useState(UNASKED_MANIFEST_BYTES);
  const { settled, value, error, reload } = useLoaded(
    useCallback(() => load(mostBytes), [load, mostBytes]),
  );
  if (value) return children(value);
  if (!settled) return <Waiting>{t('opening')}</Waiting>;
  return isHandbackError(error, 'list-large') ? (
    <Notice>
      <p>{explain(error.code, error.details)}</p>
      <Button look="primary" onClick={() => setMostBytes(Infinity)}>
        {t('openList')}
      </Button>
    </Notice>
  ) : (
    <ErrorNotice error={error}>
      <Button onClick={reload}>{t('tryAgain')}</Button>
    </ErrorNotice>
  );
}

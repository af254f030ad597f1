import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { TokenListing } from '@/lib/core/api/token-endpoints';
import { Button } from '../ui/button';
import { useFormats } from '../ui/use-formats';

interface Props {
  readonly tokens: readonly TokenListing[];
  readonly busy: boolean;
  readonly onRevoke: (id: string) => void;
}

export function TokenList({ tokens, busy, onRevoke }: Props): ReactNode {
  const t = useTranslations('tokens.list');
  const { day, time } = useFormats();
  if (tokens.length === 0) return null;
  return (
    <ul className="files">
      {tokens.map(({ id, createdAt, expiresAt }) => (
        <li key={id}>
          <bdi>
            {id}
            <br />
            <span className="hint">
              {t('dates', { made: time(createdAt), until: day(expiresAt) })}
            </span>
          </bdi>
          <Button
            look="link"
            busy={busy}
            aria-label={`${t('revoke')} ${id}`}
            onClick={() => onRevoke(id)}
          >
            {t('revoke')}
          </Button>
        </li>
      ))}
    </ul>
  );
}

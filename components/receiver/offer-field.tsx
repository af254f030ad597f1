import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { cached } from '@/lib/browser/cache';
import { pageApi } from '@/lib/browser/instance';
import { fetchOffer } from '@/lib/client/shared/offer';
import type { VerifiedOffer } from '@/lib/core/transfer/offer';
import { Actions, Button } from '../ui/button';
import { Form, TextField } from '../ui/fields';
import { ErrorNotice } from '../ui/notice';
import { useAction } from '../ui/use-action';

/** The last receiver's link that was opened in this tab. */
export const lastOfferLink = cached<string>('tab', 'offer');

export function OfferField({ onOffer }: { onOffer: (offer: VerifiedOffer) => void }): ReactNode {
  const t = useTranslations('transfer.offer');
  const [link, setLink] = useState(() => lastOfferLink.get() ?? '');
  const { busy, error, run } = useAction();
  return (
    <Form onSubmit={() => run(async () => onOffer(await fetchOffer(pageApi(), link)))}>
      <ErrorNotice error={error} />
      <TextField
        id="offer"
        inputMode="url"
        label={t('link')}
        hint={t('linkHint', { url: `${location.origin}/receive` })}
        value={link}
        onChange={setLink}
      />
      <Actions>
        <Button type="submit" look="primary" busy={busy}>
          {t('look')}
        </Button>
      </Actions>
    </Form>
  );
}

import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { pageApi } from '@/lib/browser/instance';
import { IncomingRequest, secretFromLetter } from '@/lib/client/company/incoming-request';
import { ensure } from '@/lib/core/errors';
import { type LinkSecret, secretFromLink } from '@/lib/core/keys/link';
import { Actions, Button } from '../ui/button';
import { Form, TextField } from '../ui/fields';
import { FileButton } from '../ui/file-button';
import { ViewHeading } from '../ui/layout';
import { ErrorNotice } from '../ui/notice';
import { useAction } from '../ui/use-action';
import { goToFragment } from '../ui/use-fragment';

/** Far larger than any letter that Handback makes. */
const MAX_LETTER_BYTES = 20_000_000;

/**
 * Asks for the link's code or the PDF letter, if the link's secret was lost or damaged on the way.
 */
export function MendLink({ caseId }: { caseId: string }): ReactNode {
  const t = useTranslations('answer.mend');
  const [typed, setTyped] = useState('');
  const { busy, error, run } = useAction();

  const follow = async (secret: LinkSecret): Promise<void> => {
    // Try the secret before navigating, so that the error for a wrong code appears next to it.
    await IncomingRequest.open(pageApi(), caseId, secret);
    goToFragment(secret);
  };
  const fromLetter = async (file: File): Promise<void> => {
    ensure(file.size <= MAX_LETTER_BYTES, 'letter-not-ours');
    await follow(await secretFromLetter(new Uint8Array(await file.arrayBuffer()), caseId));
  };
  return (
    <div className="prose stack">
      <ViewHeading above={t('reference', { reference: caseId })}>{t('title')}</ViewHeading>
      <p>{t('lead')}</p>
      <ErrorNotice error={error} />
      <Form onSubmit={() => run(() => follow(secretFromLink(typed)))}>
        <TextField
          id="link-code"
          className="spaced"
          label={t('label')}
          hint={t('hint')}
          autoComplete="off"
          value={typed}
          onChange={setTyped}
        />
        <Actions>
          <Button type="submit" look="primary" busy={busy}>
            {t('open')}
          </Button>
        </Actions>
      </Form>
      <p className="divider">{t('or')}</p>
      <FileButton
        label={t('pdf')}
        pick="file"
        onPick={([file]) => file && run(() => fromLetter(file))}
      />
    </div>
  );
}

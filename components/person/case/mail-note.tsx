import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback } from 'react';
import { download } from '@/lib/browser/download';
import { openParts } from '@/lib/client/shared/case-record';
import { fromUtf8 } from '@/lib/core/bytes';
import type { OpenedEvent } from '@/lib/core/events/opened-event';
import { signedBy } from '@/lib/core/mail/signed-by';
import { signedByText } from '@/lib/core/verify/check-others-mail';
import { Button } from '../../ui/button';
import { ErrorNotice } from '../../ui/notice';
import { useLoaded } from '../../ui/use-loaded';
import { useTexts } from '../../ui/use-texts';
import type { CaseProps } from './case-props';

/**
 * Says what the DKIM signature shows for a mail that the person attached to a note, or for a
 * delivery report.
 */
export function MailNote({ own, instance, entry }: CaseProps & { entry: OpenedEvent }): ReactNode {
  const t = useTranslations('cases.timeline');
  const texts = useTexts();
  const { value, error } = useLoaded(
    useCallback(async () => {
      const parts = await openParts(
        entry.event,
        (commitment) => own.part(commitment),
        'file.eml',
        'report.eml',
        'dkim.jws',
      );
      const mail = (parts['file.eml'] ?? parts['report.eml'])?.content;
      const key = parts['dkim.jws'] ? fromUtf8(parts['dkim.jws'].content) : entry.message?.dkim;
      return (
        mail && {
          mail,
          signed: key ? await signedBy(mail, key, own.statement, instance.key) : undefined,
        }
      );
    }, [own, instance, entry]),
  );
  if (!value) return <ErrorNotice error={error} />;
  return (
    <>
      {value.signed && <p className="hint">{signedByText(value.signed, texts)}</p>}
      {entry.event.type === 'reported' && (
        <Button
          look="link"
          onClick={() => download(`report-${own.entry.id}-${entry.event.seq}.eml`, value.mail)}
        >
          {t('saveMail')}
        </Button>
      )}
    </>
  );
}

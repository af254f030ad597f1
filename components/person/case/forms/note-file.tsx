import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { type FollowUp, signingOf } from '@/lib/client/person/case/follow-up';
import { ensureFileSize, partForFile } from '@/lib/core/events/own-file';
import { signedBy } from '@/lib/core/mail/signed-by';
import { signedByText } from '@/lib/core/verify/check-others-mail';
import { Actions, Button } from '../../../ui/button';
import { Fieldset } from '../../../ui/fields';
import { FileButton } from '../../../ui/file-button';
import { Notice } from '../../../ui/notice';
import type { Action } from '../../../ui/use-action';
import { useTexts } from '../../../ui/use-texts';
import type { CaseProps } from '../case-props';

interface Props extends CaseProps {
  readonly label: string;
  readonly file: FollowUp['file'];
  readonly onFile: (file: FollowUp['file']) => void;
  readonly run: Action['run'];
}

/**
 * The field for a file that supports a note. A mail's DKIM signature is checked as soon as the file
 * is chosen, so that the person can look for a better copy if the check fails.
 */
export function NoteFile({ own, instance, label, file, onFile, run }: Props): ReactNode {
  const t = useTranslations('cases.note');
  const texts = useTexts();
  const [verdict, setVerdict] = useState<string>();

  const pick = async (picked: File): Promise<void> => {
    ensureFileSize(picked.size);
    const bytes = new Uint8Array(await picked.arrayBuffer());
    const signing = partForFile(bytes) === 'file.eml' ? await signingOf(own, bytes) : undefined;
    const dkim = signing && 'key' in signing ? signing.key : undefined;
    if (dkim)
      setVerdict(signedByText(await signedBy(bytes, dkim, own.statement, instance.key), texts));
    else setVerdict(signing && 'fault' in signing ? t(`dkim.${signing.fault}`) : undefined);
    onFile({ name: picked.name, bytes, dkim });
  };
  return (
    <>
      <Fieldset id="file" label={label} hint={t('fileHint')}>
        <Actions>
          <FileButton
            label={t('choose')}
            pick="file"
            onPick={([picked]) => picked && run(() => pick(picked))}
          />
          {file && <bdi>{file.name}</bdi>}
          {file && (
            <Button look="link" onClick={() => onFile(undefined)}>
              {t('remove')}
            </Button>
          )}
        </Actions>
      </Fieldset>
      <div role="status" className="unless-empty">
        {file && verdict && <Notice tone={file.dkim ? 'good' : 'warn'}>{verdict}</Notice>}
      </div>
    </>
  );
}

import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { droppedFiles, sourceOf } from '@/lib/browser/chosen-files';
import type { SourceFile } from '@/lib/core/delivery/pack';
import { Actions } from './button';
import { DropZone } from './drop-zone';
import { FileButton } from './file-button';
import { Icon } from './icon';

interface Props {
  /** The maximum number of files in a dropped folder. */
  readonly limit: number;
  readonly hint: string;
  readonly onPick: (files: SourceFile[] | Promise<SourceFile[]>) => void;
}

/** Lets the user pick files or a folder, by dropping them or with a file dialog. */
export function FilePicker({ limit, hint, onPick }: Props): ReactNode {
  const t = useTranslations('answer.upload');
  const pick = (picked: File[]): void => onPick(picked.map((file) => sourceOf(file)));
  return (
    <DropZone onDrop={(transfer) => onPick(droppedFiles(transfer, limit))}>
      <Icon name="upload" />
      <strong>{t('drop')}</strong>
      <Actions>
        <FileButton label={t('files')} pick="files" onPick={pick} />
        <FileButton label={t('folder')} pick="folder" onPick={pick} />
      </Actions>
      <span className="hint">{hint}</span>
    </DropZone>
  );
}

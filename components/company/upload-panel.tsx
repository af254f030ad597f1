import { useTranslations } from 'next-intl';
import { type ReactNode, useRef, useState } from 'react';
import { droppedFiles, joinChoices, sourceOf } from '@/lib/browser/chosen-files';
import { keepOpenings } from '@/lib/browser/given-answers';
import { pageCipher } from '@/lib/browser/page-cipher';
import { uploadJournal } from '@/lib/browser/upload-journal';
import type { CaseRecord } from '@/lib/client/case-record';
import type { IncomingRequest } from '@/lib/client/incoming-request';
import { Upload } from '@/lib/client/upload';
import { totalBytes } from '@/lib/core/delivery/manifest';
import { placeFiles, type SourceFile } from '@/lib/core/delivery/pack';
import type { Watcher } from '@/lib/core/delivery/watcher';
import { ensure } from '@/lib/core/errors';
import { Actions, Button } from '../ui/button';
import { DropZone } from '../ui/drop-zone';
import { FileButton } from '../ui/file-button';
import { FileList } from '../ui/file-list';
import { Icon } from '../ui/icon';
import { ErrorNotice, Notice, Waiting } from '../ui/notice';
import { ProgressBar, useTransfer } from '../ui/transfer';
import { useAction } from '../ui/use-action';
import { useFormats } from '../ui/use-formats';
import type { Pass } from './answer-gate';

interface Props {
  readonly incoming: IncomingRequest;
  readonly pass: Pass;
  readonly onDelivered: (record: CaseRecord) => void;
}

export function UploadPanel({ incoming, pass, onDelivered }: Props): ReactNode {
  const t = useTranslations('answer.upload');
  const { size } = useFormats();
  const { limits } = incoming.instance;
  const [files, setFiles] = useState<readonly SourceFile[]>([]);
  const upload = useRef<Upload>(undefined);
  const journal = uploadJournal(incoming.caseId, incoming.instance.retention.uploadDays);
  const choosing = useAction();
  const { progress, error, run } = useTransfer();

  const choose = (chosen: readonly SourceFile[]): void => {
    const stale = upload.current;
    const resumable =
      chosen.length === files.length && chosen.every(({ path }, i) => path === files[i]?.path);
    // If what was uploaded for the old choice cannot be removed now, it expires.
    if (stale && !resumable) pass((ticket) => stale.discard(ticket)).catch(() => undefined);
    upload.current = undefined;
    setFiles(chosen);
  };
  const add = (reading: SourceFile[] | Promise<SourceFile[]>): void =>
    choosing.run(async () => {
      const added = await reading;
      ensure(added.length > 0, 'no-files');
      const all = await joinChoices(files, added);
      placeFiles(all, limits);
      choose(all);
    });
  const send = async (watcher: Watcher): Promise<void> => {
    const current = (upload.current ??= new Upload(incoming, files, {
      journal,
      cipher: pageCipher(),
    }));
    keepOpenings(incoming.caseId, await pass((ticket) => current.run(ticket, watcher)));
    onDelivered(await incoming.refresh());
    await current.forget();
    upload.current = undefined;
    ensure(!current.changedSince, 'delivered-earlier');
    setFiles([]);
  };

  return (
    <>
      {files.length === 0 && !journal.isEmpty() && (
        <Notice>{t('unfinished', { days: incoming.instance.retention.uploadDays })}</Notice>
      )}
      {choosing.busy && <Waiting>{t('reading')}</Waiting>}
      {!progress && !choosing.busy && (
        <DropZone onDrop={(transfer) => add(droppedFiles(transfer, limits.deliveryFiles))}>
          <Icon name="upload" />
          <strong>{t('drop')}</strong>
          <Actions>
            <FileButton
              label={t('files')}
              pick="files"
              onPick={(picked) => add(picked.map((file) => sourceOf(file)))}
            />
            <FileButton
              label={t('folder')}
              pick="folder"
              onPick={(picked) => add(picked.map((file) => sourceOf(file)))}
            />
          </Actions>
          <span className="hint">
            {t('limits', { size: size(limits.deliveryBytes), count: limits.deliveryFiles })}
          </span>
        </DropZone>
      )}
      <ErrorNotice error={choosing.error} />
      {files.length > 0 && (
        <>
          <FileList
            files={files}
            verb={t('remove')}
            busy={Boolean(progress) || choosing.busy}
            onPress={(file) => choose(files.filter((other) => other !== file))}
          />
          <ErrorNotice error={error} />
          {progress ? (
            <ProgressBar label={t('working')} progress={progress} />
          ) : (
            <Actions>
              <Button look="primary" busy={choosing.busy} onClick={() => run(send)}>
                {t('send', { count: files.length, size: size(totalBytes(files)) })}
              </Button>
              <Button look="link" busy={choosing.busy} onClick={() => choose([])}>
                {t('clear')}
              </Button>
            </Actions>
          )}
        </>
      )}
    </>
  );
}

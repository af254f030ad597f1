import { useTranslations } from 'next-intl';
import { type ReactNode, useMemo, useRef, useState } from 'react';
import { joinChoices } from '@/lib/browser/chosen-files';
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
import { SIDECAR, type TagBook } from '@/lib/core/tags/book';
import { sidecarFile, withinFiles } from '@/lib/core/tags/sidecar-file';
import { Actions, Button } from '../ui/button';
import { FileList } from '../ui/file-list';
import { FilePicker } from '../ui/file-picker';
import { ErrorNotice, Notice, Waiting } from '../ui/notice';
import { ProgressBar, useTransfer } from '../ui/transfer';
import { useAction } from '../ui/use-action';
import { useFormats } from '../ui/use-formats';
import { Advice } from './advice';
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
  const { scope, receiver } = incoming.request.statement;
  const [files, setFiles] = useState<readonly SourceFile[]>([]);
  const [tags, setTags] = useState<TagBook>();
  // The advice pushes the button down as it comes, and a press must not go astray.
  const [advised, setAdvised] = useState<readonly SourceFile[]>();
  const sent = useMemo(
    () =>
      tags
        ? [...files.filter(({ path }) => path !== SIDECAR), sidecarFile(withinFiles(tags, files))]
        : files,
    [files, tags],
  );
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
    if (chosen.length === 0) setTags(undefined);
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
    const current = (upload.current ??= new Upload(incoming, sent, {
      journal,
      cipher: pageCipher(),
    }));
    keepOpenings(incoming.caseId, await pass((ticket) => current.run(ticket, watcher)));
    onDelivered(await incoming.refresh());
    await current.forget();
    upload.current = undefined;
    ensure(!current.changedSince, 'delivered-earlier');
    setFiles([]);
    setTags(undefined);
  };

  return (
    <>
      {files.length === 0 && !journal.isEmpty() && (
        <Notice>{t('unfinished', { days: incoming.instance.retention.uploadDays })}</Notice>
      )}
      {choosing.busy && <Waiting>{t('reading')}</Waiting>}
      {!progress && !choosing.busy && (
        <FilePicker
          limit={limits.deliveryFiles}
          hint={t('limits', { size: size(limits.deliveryBytes), count: limits.deliveryFiles })}
          onPick={add}
        />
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
          {!progress && (
            <Advice
              files={files}
              requested={scope.categories}
              tags={tags}
              onSettled={setAdvised}
              onTags={(changed) => {
                upload.current = undefined;
                setTags(changed);
              }}
            />
          )}
          {receiver && (
            <Notice>
              {t(incoming.deliveryKeys.length > 1 ? 'toBoth' : 'toPersonAlone', {
                name: receiver.name,
              })}
            </Notice>
          )}
          <ErrorNotice error={error} />
          {progress ? (
            <ProgressBar label={t('working')} progress={progress} />
          ) : (
            <Actions>
              <Button
                look="primary"
                busy={choosing.busy || advised !== files}
                onClick={() => run(send)}
              >
                {t('send', { count: sent.length, size: size(totalBytes(sent)) })}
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

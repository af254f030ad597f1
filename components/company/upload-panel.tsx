import { useTranslations } from 'next-intl';
import { type ReactNode, useMemo, useRef, useState } from 'react';
import { joinChoices } from '@/lib/browser/chosen-files';
import { pageCipher } from '@/lib/browser/page-cipher';
import { uploadJournal } from '@/lib/browser/upload-journal';
import { discardUpload, Upload } from '@/lib/client/company/upload';
import { totalBytes } from '@/lib/core/delivery/manifest';
import { placeFiles, type SourceFile } from '@/lib/core/delivery/pack';
import type { Watcher } from '@/lib/core/delivery/watcher';
import { ensure } from '@/lib/core/errors';
import { SIDECAR, type TagBook } from '@/lib/core/tags/book';
import { sidecarFile, withinFiles } from '@/lib/core/tags/sidecar-file';
import { Actions, Button } from '../ui/button';
import { FileList } from '../ui/file-list';
import { FilePicker } from '../ui/file-picker';
import { ProgressBar, useLongTask } from '../ui/long-task';
import { ErrorNotice, Notice, Waiting } from '../ui/notice';
import { useAction } from '../ui/use-action';
import { useFormats } from '../ui/use-formats';
import { Advice } from './advice';
import type { AnswerProps } from './request-props';

export function UploadPanel({
  incoming,
  memory,
  pass,
  answer,
  unlessContradicting,
}: AnswerProps): ReactNode {
  const t = useTranslations('answer.upload');
  const { size } = useFormats();
  const { limits } = incoming.instance;
  const { scope, receiver } = incoming.request.statement;
  const [files, setFiles] = useState<readonly SourceFile[]>([]);
  const [tags, setTags] = useState<TagBook>();
  // The files whose format check has settled. The send button waits for that, because the advice
  // pushes the button down as it appears, and a click could land on something else.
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
  const { progress, error, run } = useLongTask();

  const choose = (chosen: readonly SourceFile[]): void => {
    const stale = upload.current;
    const resumable =
      chosen.length === files.length && chosen.every(({ path }, i) => path === files[i]?.path);
    // Discard the partial upload of the previous selection. If that fails, it expires by itself.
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
      const kept = tags ?? (await memory.tagsOf(all));
      choose(all);
      setTags(kept);
    });
  const send = async (watcher: Watcher): Promise<void> => {
    const current = (upload.current ??= new Upload(incoming, sent, {
      journal,
      cipher: pageCipher(),
    }));
    await memory.keepTags(files, tags);
    await answer(async (ticket, seen) => {
      // Adding the tags file makes this a different upload. Discard any upload of the same files
      // that was begun without it.
      if (sent.length > files.length)
        await new Upload(incoming, files, { journal }).discard(ticket);
      return current.run(ticket, watcher, seen);
    });
    await current.forget();
    await memory.keepTags(files, undefined);
    upload.current = undefined;
    ensure(!current.changedSince, 'delivered-earlier');
    setFiles([]);
    setTags(undefined);
  };
  const discardAll = async (): Promise<void> => {
    for (const choice of journal.choices())
      await pass((ticket) => discardUpload(incoming, ticket, journal, choice));
  };

  return (
    <>
      {files.length === 0 && journal.choices().length > 0 && (
        <Notice>
          <p>{t('unfinished', { days: incoming.instance.retention.uploadDays })}</p>
          <Button look="link" busy={choosing.busy} onClick={() => choosing.run(discardAll)}>
            {t('discard')}
          </Button>
        </Notice>
      )}
      {receiver && incoming.receiverGone && (
        <Notice tone="warn">{t('receiverGone', { name: receiver.name })}</Notice>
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
          {receiver && !incoming.receiverGone && (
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
                onClick={() => unlessContradicting('delivered', () => run(send))}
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

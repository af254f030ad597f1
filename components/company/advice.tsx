import { useTranslations } from 'next-intl';
import { type ReactNode, useEffect, useState } from 'react';
import type { SourceFile } from '@/lib/core/delivery/pack';
import type { Category } from '@/lib/core/request/terms';
import { TagBook } from '@/lib/core/tags/book';
import { SECOND } from '@/lib/core/time';
import { Details } from '../ui/layout';
import { FormatCheck } from '../viewer/summary';
import { useExplorer } from '../viewer/use-explorer';
import { Viewer } from '../viewer/viewer';
import { TagEditor } from './tag-editor';

interface Props {
  readonly files: readonly SourceFile[];
  readonly requested: readonly Category[];
  /** Undefined until the officer changes a tag on this page. */
  readonly tags?: TagBook;
  readonly onTags: (tags: TagBook) => void;
  /** Called when the format check of these files has finished or timed out. */
  readonly onSettled: (files: readonly SourceFile[]) => void;
}

const CHECK_TIMEOUT = 3 * SECOND;

/**
 * Shows the company, before it sends the files, what the person will be told about them. It delays
 * sending by at most `CHECK_TIMEOUT`.
 */
export function Advice({ files, requested, tags, onTags, onSettled }: Props): ReactNode {
  const t = useTranslations('viewer.tags');
  const { exploring } = useExplorer(files, true);
  const [opened, setOpened] = useState(false);
  const done = exploring?.progress.stage === 'done';
  useEffect(() => {
    const timer = setTimeout(() => onSettled(files), done ? 0 : CHECK_TIMEOUT);
    return () => clearTimeout(timer);
  }, [done, files, onSettled]);
  if (!exploring) return null;
  const book = tags ?? exploring.tags;
  return (
    <>
      <FormatCheck exploring={exploring} requested={requested} tagged={book.entries.length > 0} />
      <Details summary={t('edit')} onOpen={() => setOpened(true)}>
        <p className="hint">{t('editHint')}</p>
        {opened && (
          <Viewer
            exploring={exploring}
            tools={(report) => (
              <TagEditor
                report={report}
                book={book}
                onChange={(entries) => onTags(new TagBook(entries, book.leftOut))}
              />
            )}
          />
        )}
      </Details>
    </>
  );
}

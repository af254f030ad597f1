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
  /** Nothing, until a tag is changed on this page. */
  readonly tags?: TagBook;
  readonly onTags: (tags: TagBook) => void;
  /** The check of these files is done, or has had its time. */
  readonly onSettled: (files: readonly SourceFile[]) => void;
}

const PATIENCE = 3 * SECOND;

/** What the person will be shown about these files, before they are sent. It holds nothing up for more than a moment. */
export function Advice({ files, requested, tags, onTags, onSettled }: Props): ReactNode {
  const t = useTranslations('viewer.tags');
  const { exploring } = useExplorer(files, true);
  const [opened, setOpened] = useState(false);
  const done = exploring?.progress.stage === 'done';
  useEffect(() => {
    const timer = setTimeout(() => onSettled(files), done ? 0 : PATIENCE);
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

import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import type { SourceFile } from '@/lib/core/delivery/pack';
import type { Category } from '@/lib/core/request/terms';
import { TagBook } from '@/lib/core/tags/book';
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
}

/** What the person will be shown about these files, before they are sent. It never stands in the way. */
export function Advice({ files, requested, tags, onTags }: Props): ReactNode {
  const t = useTranslations('viewer.tags');
  const { exploring } = useExplorer(files, true);
  const [opened, setOpened] = useState(false);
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

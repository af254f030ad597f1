import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import { nameOf } from '@/lib/core/inspect/readers/file';
import type { FileReport } from '@/lib/core/inspect/report/file-report';
import { cleanLine } from '@/lib/core/text/line';
import { takeFocus } from '../ui/focus';
import { ErrorNotice, Tag, type Tone, Waiting } from '../ui/notice';
import { useFormats } from '../ui/use-formats';
import { useLoaded } from '../ui/use-loaded';
import { useTexts } from '../ui/use-texts';
import { Contents } from './contents';
import { FileTags } from './file-tags';
import type { Exploring } from './use-explorer';
import type { ViewerProps } from './viewer-props';

const TONES: Record<FileReport['standing'], Tone> = {
  structured: 'good',
  'own-upload': 'good',
  metadata: 'info',
  unjudged: 'info',
  unstructured: 'warn',
  unreadable: 'bad',
};

/**
 * A file up to this size is read to its end for a report without being asked. Looking at the start
 * of a larger file must not fetch all of it.
 */
const UNASKED_BYTES = 50_000_000;

export function FileView({
  exploring,
  tools,
  path,
  takesFocus,
}: ViewerProps & { path: string; takesFocus: boolean }): ReactNode {
  const t = useTranslations('viewer.file');
  const { inspect } = useTexts();
  const { size } = useFormats();
  const { explorer, progress, tags } = exploring;
  const { value: file, error } = useLoaded(
    useCallback(() => explorer().describe(path), [explorer, path]),
  );
  const mayRead = Boolean(
    file && (tools || file.size <= UNASKED_BYTES || ['reading', 'done'].includes(progress.stage)),
  );
  const { value: report } = useLoaded(
    useCallback(
      async () => (mayRead ? explorer().report(path) : undefined),
      [explorer, path, mayRead],
    ),
  );
  return (
    <>
      <div className="spread">
        <div>
          <h2 tabIndex={-1} ref={takesFocus ? takeFocus : undefined}>
            <bdi>{cleanLine(nameOf(path))}</bdi>
          </h2>
          {file && (
            <p className="hint">
              {size(file.size)}
              {report?.records !== undefined &&
                ` · ${inspect('records', { count: report.records })}`}
            </p>
          )}
        </div>
        {report && (
          <Tag tone={TONES[report.standing]}>{inspect(`standings.${report.standing}`)}</Tag>
        )}
      </div>
      <ErrorNotice error={error} />
      {file &&
        tools &&
        (report ? tools(report, file.separable) : <Waiting>{t('reading')}</Waiting>)}
      {file?.format === 'image' && <Picture exploring={exploring} path={path} />}
      {file && file.modes.length > 0 && (
        <Contents exploring={exploring} path={path} file={file} report={report} />
      )}
      {file && file.format !== 'image' && file.modes.length === 0 && (
        <p>
          {t(file.format === 'empty' ? 'empty' : file.format === 'archive' ? 'archive' : 'unshown')}
        </p>
      )}
      {!tools && <FileTags entries={tags.entriesFor(path)} />}
    </>
  );
}

function Picture({
  exploring: { explorer },
  path,
}: {
  exploring: Exploring;
  path: string;
}): ReactNode {
  const t = useTranslations('viewer.file');
  const { value, error } = useLoaded(useCallback(() => explorer().picture(path), [explorer, path]));
  const [broken, setBroken] = useState(false);
  if (broken) return <p>{t('unshown')}</p>;
  return value ? (
    <img
      className="picture"
      src={value}
      alt={cleanLine(nameOf(path))}
      onError={() => setBroken(true)}
    />
  ) : (
    <ErrorNotice error={error} />
  );
}

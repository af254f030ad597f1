'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import type { SourceFile } from '@/lib/core/delivery/pack';
import { ensure } from '@/lib/core/errors';
import { READING_LIMITS } from '@/lib/core/inspect/limits';
import { Button } from '../ui/button';
import { FilePicker } from '../ui/file-picker';
import { ViewHeading } from '../ui/layout';
import { ErrorNotice, Waiting } from '../ui/notice';
import { useAction } from '../ui/use-action';
import { useTexts } from '../ui/use-texts';
import { ExportSummary } from './summary';
import { useExplorer } from './use-explorer';
import { Viewer } from './viewer';

/** The page that opens the viewer on an export that did not come through Handback. */
export function OpenPage(): ReactNode {
  useTexts();
  const t = useTranslations('viewer.open');
  const [sources, setSources] = useState<readonly SourceFile[]>();
  const { error, run } = useAction();
  const take = (reading: SourceFile[] | Promise<SourceFile[]>): void =>
    run(async () => {
      const files = await reading;
      ensure(files.length > 0, 'no-files');
      setSources(files);
    });
  return (
    <div className="stack">
      <div className="spread">
        <ViewHeading>{t('title')}</ViewHeading>
        {sources && <Button onClick={() => setSources(undefined)}>{t('another')}</Button>}
      </div>
      {sources ? (
        <Opened sources={sources} />
      ) : (
        <>
          <p className="lead">{t('lead')}</p>
          <FilePicker limit={READING_LIMITS.entries} hint={t('hint')} onPick={take} />
          <ErrorNotice error={error} />
        </>
      )}
    </div>
  );
}

function Opened({ sources }: { sources: readonly SourceFile[] }): ReactNode {
  const t = useTranslations('common');
  const { exploring, error } = useExplorer(sources, true);
  if (!exploring) return error ? <ErrorNotice error={error} /> : <Waiting>{t('loading')}</Waiting>;
  return (
    <>
      <ExportSummary exploring={exploring} />
      <Viewer exploring={exploring} />
    </>
  );
}

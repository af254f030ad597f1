import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import { useLoaded } from '../ui/use-loaded';
import { FileTree } from './file-tree';
import { FileView } from './file-view';
import type { ViewerProps } from './viewer-props';

/** Shows the file tree on one side, and the open file on the other. */
export function Viewer(props: ViewerProps): ReactNode {
  const t = useTranslations('viewer');
  const { explorer, progress } = props.exploring;
  const [chosen, setChosen] = useState<string>();
  const alone = progress.files === 1;
  const { value: only } = useLoaded(
    useCallback(
      async () => (alone ? (await explorer().find('', 1)).items[0]?.path : undefined),
      [explorer, alone],
    ),
  );
  const path = chosen ?? only;
  return (
    <div className="viewer">
      <FileTree {...props} chosen={path} onChoose={setChosen} />
      <div className="card stack viewer-file">
        {path === undefined ? (
          <p className="hint">{t('choose')}</p>
        ) : (
          <FileView key={path} {...props} path={path} takesFocus={chosen !== undefined} />
        )}
      </div>
    </div>
  );
}

import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { cleanLine } from '@/lib/core/text/line';
import { Button } from './button';
import { useFormats } from './use-formats';

const PAGE = 10;

interface Props<File> {
  readonly files: readonly File[];
  /** The label of a button on each row. Without it, the rows have no button. */
  readonly verb?: string;
  readonly busy?: boolean;
  readonly onPress?: (file: File) => void;
}

export function FileList<File extends { path: string; size: number }>({
  files,
  verb,
  busy,
  onPress,
}: Props<File>): ReactNode {
  const t = useTranslations('common');
  const { size } = useFormats();
  const [shown, setShown] = useState(PAGE);
  return (
    <>
      <ul className="files">
        {files.slice(0, shown).map((file, i) => (
          <li key={i}>
            <bdi>{cleanLine(file.path)}</bdi>
            <span className="hint">{size(file.size)}</span>
            {verb && (
              <Button
                look="link"
                busy={busy}
                aria-label={`${verb} ${cleanLine(file.path)}`}
                onClick={() => onPress?.(file)}
              >
                {verb}
              </Button>
            )}
          </li>
        ))}
      </ul>
      {files.length > shown && (
        <Button look="link" onClick={() => setShown(shown * 10)}>
          {t('showMore', { count: files.length - shown })}
        </Button>
      )}
    </>
  );
}

import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useEffect, useState } from 'react';
import type { TreeItem } from '@/lib/core/inspect/view/folders';
import { cleanLine } from '@/lib/core/text/line';
import { Button } from '../ui/button';
import { TextField } from '../ui/fields';
import { ErrorNotice } from '../ui/notice';
import { useFormats } from '../ui/use-formats';
import { useLoaded } from '../ui/use-loaded';
import type { ViewerProps } from './viewer-props';

interface Props extends ViewerProps {
  readonly chosen?: string;
  readonly onChoose: (path: string) => void;
}

const PAGE = 50;

export function FileTree(props: Props): ReactNode {
  const t = useTranslations('viewer.tree');
  const [query, setQuery] = useState('');
  const { files } = props.exploring.progress;
  return (
    <section className="card stack tight viewer-tree" aria-label={t('title')}>
      <h2>{t('title')}</h2>
      {files > 10 && (
        <TextField
          id="find-file"
          type="search"
          label={t('find')}
          value={query}
          onChange={setQuery}
        />
      )}
      <div className="tree-scroll">
        <Folder key={query.trim()} {...props} path="" query={query.trim()} />
      </div>
    </section>
  );
}

function Folder({ path, query, ...props }: Props & { path: string; query?: string }): ReactNode {
  const t = useTranslations();
  const { explorer, progress } = props.exploring;
  const [count, setCount] = useState(PAGE);
  const [wanted] = useState({ count });
  const { value, error, reload } = useLoaded(
    useCallback(
      () => (query ? explorer().find(query, wanted.count) : explorer().folder(path, wanted.count)),
      [explorer, path, query, wanted],
    ),
  );
  // Reload the same loader instead of making a new one, so that the current items stay on screen
  // while more are fetched or found.
  useEffect(() => {
    Object.assign(wanted, { count });
    reload();
  }, [wanted, count, progress.files, reload]);

  if (!value) return <ErrorNotice error={error} />;
  const { items, total } = value;
  return (
    <>
      {query && total === 0 && <p className="hint">{t('viewer.tree.none')}</p>}
      <ul className="tree">
        {items.map((item) => (
          <Item
            key={item.path}
            {...props}
            item={item}
            name={item.path.slice(path.length)}
            alone={total === 1}
          />
        ))}
      </ul>
      {total > items.length && (
        <Button look="link" onClick={() => setCount(count + 10 * PAGE)}>
          {t('common.showMore', { count: total - items.length })}
        </Button>
      )}
    </>
  );
}

function Item({
  item,
  name,
  alone,
  ...props
}: Props & { item: TreeItem; name: string; alone: boolean }): ReactNode {
  const t = useTranslations('viewer.tree');
  const { size } = useFormats();
  const [open, setOpen] = useState(alone);
  const isFolder = item.files !== undefined;
  return (
    <li>
      <div className="tree-row">
        {props.beside?.(item)}
        <button
          type="button"
          aria-expanded={isFolder ? open : undefined}
          aria-current={item.path === props.chosen || undefined}
          onClick={() => (isFolder ? setOpen(!open) : props.onChoose(item.path))}
        >
          <bdi>{cleanLine(name.replace(/\/$/, '')) || '/'}</bdi>
          <span className="hint">
            {isFolder ? t('files', { count: item.files ?? 0 }) : size(item.size)}
          </span>
        </button>
      </div>
      {isFolder && open && <Folder {...props} path={item.path} />}
    </li>
  );
}

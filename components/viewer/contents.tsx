import { useTranslations } from 'next-intl';
import { type ReactNode, useMemo, useState } from 'react';
import { csvOf } from '@/lib/browser/explore';
import { saveFile } from '@/lib/browser/save-file';
import type { FileDetails } from '@/lib/client/shared/explorer';
import { safeFileName } from '@/lib/core/delivery/safe-paths';
import { CODE_PAGES } from '@/lib/core/inspect/readers/code-pages';
import { nameOf } from '@/lib/core/inspect/readers/file';
import type { FileReport } from '@/lib/core/inspect/report/file-report';
import { noteText } from '@/lib/core/inspect/report/wording';
import type { View } from '@/lib/core/inspect/view/lines';
import { cleanLine } from '@/lib/core/text/line';
import { Actions, Button } from '../ui/button';
import { Select, TextField } from '../ui/fields';
import { ErrorNotice, Notice, Waiting } from '../ui/notice';
import { useAction } from '../ui/use-action';
import { useTexts } from '../ui/use-texts';
import { FaultNotice } from './fault-notice';
import { LineList } from './line-list';
import type { Exploring } from './use-explorer';
import { useWindow } from './use-window';

interface Props {
  readonly exploring: Exploring;
  readonly path: string;
  readonly file: FileDetails;
  readonly report?: FileReport;
}

/** Shows a file as a table, a tree or text, with notes on what was assumed in order to read it. */
export function Contents({ exploring: { explorer }, path, file, report }: Props): ReactNode {
  const t = useTranslations('viewer.file');
  const texts = useTexts();
  const [asked, setAsked] = useState<View>({ mode: file.modes[0] ?? 'text' });
  const view = useMemo(() => ({ ...asked, query: asked.query?.trim() }), [asked]);
  const window = useWindow(explorer, path, view);
  const { page, error } = window;
  const saving = useAction();
  const change = (part: Partial<View>): void => setAsked({ ...asked, ...part });

  const notes = [...(page?.notes ?? []), ...(asked.encoding ? [] : (report?.notes ?? []))].filter(
    (note, i, all) => all.findIndex(({ kind }) => kind === note.kind) === i,
  );
  const guessed = notes.find((note) => note.kind === 'code-page')?.encoding;
  const tables = view.mode === 'table' ? (report?.tables ?? []) : [];
  const table = page?.table;
  const saveTable = (name: string): Promise<unknown> => {
    const stem = [nameOf(path).replace(/\.\w+$/, ''), name].filter(Boolean).join(' - ');
    return saveFile(
      safeFileName(`${stem}.csv`),
      file.size,
      csvOf(explorer(), { path, table: name, encoding: view.encoding }),
    );
  };

  return (
    <>
      {(notes.length > 0 || file.format === 'html') && (
        <Notice>
          {file.format === 'html' && <p>{t('html')}</p>}
          {notes.map((note) => (
            <p key={note.kind}>{noteText(note, texts)}</p>
          ))}
        </Notice>
      )}
      <div className="viewer-controls">
        <TextField
          id="search"
          type="search"
          label={t('search')}
          value={asked.query ?? ''}
          onChange={(query) => change({ query })}
        />
        {file.modes.length > 1 && (
          <Select
            id="mode"
            label={t('mode')}
            value={view.mode}
            onChange={(mode) => change({ mode: mode as View['mode'] })}
          >
            {file.modes.map((mode) => (
              <option key={mode} value={mode}>
                {t(`modes.${mode}`)}
              </option>
            ))}
          </Select>
        )}
        {tables.length > 1 && (
          <Select
            id="table"
            label={t('modes.table')}
            value={view.table ?? table ?? ''}
            onChange={(name) => change({ table: name })}
          >
            {tables.map(({ name, records }) => (
              <option key={name} value={name}>
                {cleanLine(name) || t('rest')} ({records})
              </option>
            ))}
          </Select>
        )}
        {(guessed ?? asked.encoding) && (
          <Select
            id="encoding"
            label={t('encoding')}
            value={asked.encoding ?? guessed ?? ''}
            onChange={(encoding) => change({ encoding })}
          >
            {CODE_PAGES.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </Select>
        )}
      </div>
      <ErrorNotice error={error ?? saving.error} />
      {page && page.lines.length > 0 && (
        <LineList
          key={JSON.stringify([view.mode, view.table, view.query])}
          {...window}
          page={page}
          mode={view.mode}
          onToggle={(number) => {
            const { toggled = [] } = asked;
            change({
              toggled: toggled.includes(number)
                ? toggled.filter((n) => n !== number)
                : [...toggled, number],
            });
          }}
        />
      )}
      {!error && (page?.state ?? 'reading') === 'reading' && <Waiting>{t('reading')}</Waiting>}
      {page?.state === 'end' && page.lines.length === 0 && !page.fault && (
        <p role="status">{t(view.query ? 'noMatch' : 'noRecords')}</p>
      )}
      <FaultNotice fault={page?.fault ?? report?.fault} />
      {table !== undefined && (
        <Actions>
          <Button busy={saving.busy} onClick={() => saving.run(() => saveTable(table))}>
            {t('saveCsv')}
          </Button>
        </Actions>
      )}
    </>
  );
}

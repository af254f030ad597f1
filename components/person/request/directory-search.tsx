import { useTranslations } from 'next-intl';
import { type KeyboardEvent, type ReactNode, useCallback, useRef, useState } from 'react';
import type { Company } from '@/lib/core/directory/company';
import { PUBLIC_SOURCE } from '@/lib/core/directory/source';
import { failingAs } from '@/lib/core/errors';
import { Button } from '../../ui/button';
import { TextField } from '../../ui/fields';
import { useLoaded } from '../../ui/use-loaded';

const SHOWN = 6;

const sourceLink = (text: ReactNode): ReactNode => (
  <a href={PUBLIC_SOURCE.page} target="_blank" rel="noreferrer">
    {text}
  </a>
);

export function DirectorySearch({ onPick }: { onPick: (company: Company) => void }): ReactNode {
  const t = useTranslations('request.directory');
  const [typed, setTyped] = useState('');
  const [wanted, setWanted] = useState(false);
  const {
    value: search,
    error,
    reload,
  } = useLoaded(
    useCallback(
      async () =>
        wanted
          ? (await failingAs('network', () => import('@/lib/browser/directory'))).loadDirectory()
          : undefined,
      [wanted],
    ),
  );
  const matches = search?.find(typed, SHOWN) ?? [];
  const box = useRef<HTMLDivElement>(null);

  const move = (event: KeyboardEvent): void => {
    const stops = Array.from(box.current?.querySelectorAll<HTMLElement>('input, li button') ?? []);
    const at = stops.indexOf(event.target as HTMLElement);
    // Enter in the search box moves to the first match. It would otherwise submit the form with no
    // company in it.
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: at === 0 ? 1 : 0 }[event.key];
    if (!step || at < 0) return;
    event.preventDefault();
    stops[at + step]?.focus();
  };
  const status = (): string => {
    if (error !== undefined) return t('failed');
    if (!typed.trim()) return '';
    return search ? t('found', { count: matches.length }) : t('loading');
  };
  return (
    <div className="card directory" role="search" ref={box} onKeyDown={move}>
      <TextField
        id="directory"
        type="search"
        label={t('label')}
        hint={t.rich('hint', { source: sourceLink })}
        autoComplete="off"
        maxLength={200}
        value={typed}
        onFocus={() => setWanted(true)}
        onChange={setTyped}
      />
      <p className={matches.length > 0 ? 'visually-hidden' : 'hint'} role="status">
        {status()}
      </p>
      {error !== undefined && (
        <Button look="link" onClick={reload}>
          {t('tryAgain')}
        </Button>
      )}
      <ul className="plain">
        {matches.map(({ company, brand }) => (
          <li key={company.slug}>
            <button
              type="button"
              onClick={() => {
                setTyped('');
                onPick(company);
              }}
            >
              <strong>{company.name}</strong>{' '}
              <span className="hint">
                {[brand && t('runs', { brand }), company.domain, company.postalAddress.at(-1)]
                  .filter(Boolean)
                  .join(' · ')}
              </span>
            </button>
          </li>
        ))}
      </ul>
    </div>
  );
}

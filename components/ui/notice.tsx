'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, useEffect, useRef } from 'react';
import { isHandbackError } from '@/lib/core/errors';

export type Tone = 'info' | 'good' | 'warn' | 'bad';

export function Notice({
  tone = 'info',
  title,
  children,
}: {
  tone?: Tone;
  title?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className={`notice ${tone}`}>
      {title && <p className="notice-title">{title}</p>}
      {children}
    </div>
  );
}

/** Takes the focus each time that `cause` changes. */
function Alert({
  cause,
  code,
  children,
}: {
  cause: unknown;
  code?: string;
  children: ReactNode;
}): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => box.current?.focus(), [cause]);
  return (
    <div className="notice bad" role="alert" tabIndex={-1} ref={box} data-code={code}>
      {children}
    </div>
  );
}

/** Says in a sentence what went wrong. Shows nothing without an error. */
export function ErrorNotice({
  error,
  children,
}: {
  error: unknown;
  children?: ReactNode;
}): ReactNode {
  const t = useTranslations('errors');
  if (error === undefined) return null;
  const { code, details } = isHandbackError(error)
    ? error
    : ({ code: 'unexpected', details: {} } as const);
  return (
    <Alert cause={error} code={code}>
      <p>{t(code, details)}</p>
      {children}
    </Alert>
  );
}

/**
 * Warns that what the page shows could not be refreshed. It does not take the focus, because no
 * action of the user caused it.
 */
export function StaleNotice({ stale }: { stale: boolean }): ReactNode {
  const t = useTranslations('common');
  return (
    stale && (
      <div role="status">
        <Notice tone="warn">{t('stale')}</Notice>
      </div>
    )
  );
}

export interface Problem {
  /** The DOM id of the field that has the problem. */
  readonly field: string;
  readonly text: string;
}

export function ErrorSummary({ problems }: { problems: readonly Problem[] }): ReactNode {
  const t = useTranslations('common');
  if (problems.length === 0) return null;
  return (
    <Alert cause={problems}>
      <p className="notice-title">{t('problem')}</p>
      <ul className="plain">
        {problems.map(({ field, text }) => (
          <li key={field}>
            <a
              href={`#${field}`}
              onClick={(event) => {
                event.preventDefault();
                document.getElementById(field)?.focus();
              }}
            >
              {text}
            </a>
          </li>
        ))}
      </ul>
    </Alert>
  );
}

export const Waiting = ({ children }: { children: ReactNode }): ReactNode => (
  <p className="waiting" role="status">
    {children}
  </p>
);

export const Tag = ({ tone, children }: { tone: Tone; children: ReactNode }): ReactNode => (
  <span className={`tag ${tone}`}>{children}</span>
);

import type { ReactNode } from 'react';
import { takeFocus } from './focus';

/**
 * The heading of a view that replaced another without a page load. It takes the focus, so that a
 * screen reader announces the new view.
 */
export const ViewHeading = ({
  above,
  children,
}: {
  above?: ReactNode;
  children: ReactNode;
}): ReactNode => (
  <header>
    {above && <p className="eyebrow">{above}</p>}
    <h1 tabIndex={-1} ref={takeFocus}>
      {children}
    </h1>
  </header>
);

export const Card = ({
  title,
  children,
}: {
  title?: ReactNode;
  children: ReactNode;
}): ReactNode => (
  <section className="card stack">
    {title && <h2>{title}</h2>}
    {children}
  </section>
);

export const Details = ({
  summary,
  onOpen,
  children,
}: {
  summary: ReactNode;
  onOpen?: () => void;
  children: ReactNode;
}): ReactNode => (
  <details onToggle={onOpen && (({ currentTarget }) => currentTarget.open && onOpen())}>
    <summary>{summary}</summary>
    <div className="stack tight">{children}</div>
  </details>
);

export type LabelledValue = readonly [label: string, value: ReactNode];

/** Labels and values. A fact without a value is left out. */
export const Facts = ({ facts }: { facts: readonly LabelledValue[] }): ReactNode => (
  <dl className="facts">
    {facts.map(([label, value], i) =>
      value ? (
        <div key={i}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ) : null,
    )}
  </dl>
);

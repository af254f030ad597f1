import type { ButtonHTMLAttributes, ReactNode } from 'react';

interface Props extends ButtonHTMLAttributes<HTMLButtonElement> {
  readonly look?: 'primary' | 'secondary' | 'danger' | 'link';
  /** Ignores presses but keeps the focus, which a disabled button would lose. */
  readonly busy?: boolean;
}

export function Button({ look = 'secondary', busy = false, onClick, ...rest }: Props): ReactNode {
  return (
    <button
      type="button"
      className={`button ${look}`}
      aria-disabled={busy || undefined}
      onClick={busy ? (event) => event.preventDefault() : onClick}
      {...rest}
    />
  );
}

export const Actions = ({ children }: { children: ReactNode }): ReactNode => (
  <div className="actions">{children}</div>
);

'use client';

import type { ReactNode } from 'react';

/**
 * Moves the focus to the main content without changing the URL's fragment, which may hold a link's
 * secret or a wizard's step.
 */
export const SkipLink = ({ children }: { children: ReactNode }): ReactNode => (
  <a
    className="skip"
    href="#main"
    onClick={(event) => {
      event.preventDefault();
      document.getElementById('main')?.focus();
    }}
  >
    {children}
  </a>
);

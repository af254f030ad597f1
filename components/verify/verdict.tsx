import type { ReactNode } from 'react';
import { headlineOf, type Report } from '@/lib/core/verify/report';
import { Notice } from '../ui/notice';
import { useTexts } from '../ui/use-texts';

/** Scrolls each new verdict into view, since the reader may have added trust far down the page. */
function reveal(element: HTMLElement | null): void {
  element?.focus({ preventScroll: true });
  element?.scrollIntoView({ block: 'center' });
}

export function VerdictNotice({ report }: { report: Report }): ReactNode {
  const { title, sentences, unreserved } = headlineOf(report, useTexts());
  const tone = report.verdict === 'invalid' ? 'bad' : unreserved ? 'good' : 'warn';
  return (
    <div tabIndex={-1} ref={reveal} data-verdict={report.verdict}>
      <Notice tone={tone} title={title}>
        {sentences.map((sentence) => (
          <p key={sentence}>{sentence}</p>
        ))}
      </Notice>
    </div>
  );
}

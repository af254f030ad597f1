'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback } from 'react';
import { keptOpenings } from '@/lib/browser/given-answers';
import { pageApi } from '@/lib/browser/instance';
import { IncomingRequest } from '@/lib/client/incoming-request';
import { ensure, isHandbackError } from '@/lib/core/errors';
import { secretFromLink } from '@/lib/core/keys/link';
import { id } from '@/lib/core/schema';
import { Button } from '../ui/button';
import { ViewHeading } from '../ui/layout';
import { ErrorNotice, Notice, Waiting } from '../ui/notice';
import { useFragment } from '../ui/use-fragment';
import { useLoaded } from '../ui/use-loaded';
import { MendLink } from './mend-link';
import { RequestView } from './request-view';
import { useTexts } from '../ui/use-texts';

export function AnswerPage({ caseId }: { caseId: string }): ReactNode {
  useTexts();
  const t = useTranslations('answer');
  const fragment = useFragment();
  const open = useCallback(() => {
    ensure(id.safeParse(caseId).success, 'case-unknown');
    ensure(fragment, 'link-incomplete');
    return IncomingRequest.open(pageApi(), caseId, secretFromLink(fragment), (seq) =>
      keptOpenings(caseId, seq),
    );
  }, [caseId, fragment]);
  const { settled, value: incoming, error, reload } = useLoaded(open);

  if (!settled) return <Waiting>{t('opening')}</Waiting>;
  if (incoming) return <RequestView incoming={incoming} />;
  if (
    isHandbackError(error, 'link-incomplete', 'link-code-length', 'link-code-typo', 'link-mismatch')
  )
    return <MendLink caseId={caseId} />;
  const frozen = isHandbackError(error, 'case-frozen');
  const deleted = isHandbackError(error, 'case-deleted');
  return (
    <div className="prose stack">
      <ViewHeading>
        {t(deleted ? 'deletedTitle' : frozen ? 'frozenTitle' : 'failedTitle')}
      </ViewHeading>
      <ErrorNotice error={error}>
        {!deleted && <Button onClick={reload}>{t('tryAgain')}</Button>}
      </ErrorNotice>
      <Notice>{t('stillOwed')}</Notice>
    </div>
  );
}

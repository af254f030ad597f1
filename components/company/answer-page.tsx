'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback } from 'react';
import { CompanyMemory } from '@/lib/browser/company-memory';
import { pageApi } from '@/lib/browser/instance';
import { IncomingRequest } from '@/lib/client/company/incoming-request';
import { ensure, isHandbackError } from '@/lib/core/errors';
import { secretFromLink } from '@/lib/core/keys/link';
import { id } from '@/lib/core/schema';
import { Button } from '../ui/button';
import { ViewHeading } from '../ui/layout';
import { ErrorNotice, Notice, Waiting } from '../ui/notice';
import { useFragment } from '../ui/use-fragment';
import { useLoaded } from '../ui/use-loaded';
import { useTexts } from '../ui/use-texts';
import { MendLink } from './mend-link';
import { RequestView } from './request-view';

export function AnswerPage({ caseId }: { caseId: string }): ReactNode {
  useTexts();
  const t = useTranslations('answer');
  const fragment = useFragment();
  const open = useCallback(async () => {
    ensure(id.safeParse(caseId).success, 'case-unknown');
    ensure(fragment, 'link-incomplete');
    const secret = secretFromLink(fragment);
    const memory = new CompanyMemory(caseId, secret);
    try {
      return {
        memory,
        incoming: await IncomingRequest.open(pageApi(), caseId, secret, memory.openingsOf),
      };
    } catch (error) {
      // A deleted case can have no more receipts, so delete the copies that were kept for them.
      if (isHandbackError(error, 'case-deleted')) await memory.forget();
      throw error;
    }
  }, [caseId, fragment]);
  const { settled, value: opened, error, reload } = useLoaded(open);

  if (!settled) return <Waiting>{t('opening')}</Waiting>;
  if (opened) return <RequestView {...opened} />;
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

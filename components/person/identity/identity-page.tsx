'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback } from 'react';
import { pageFonts } from '@/lib/browser/instance';
import { resumeVault } from '@/lib/browser/session';
import { UnsentRequest } from '@/lib/client/person/request/unsent-request';
import { waitingIn, type WaitingRequest } from '@/lib/client/person/request/waiting-request';
import type { Vault } from '@/lib/client/person/vault/vault';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { isHandbackError } from '@/lib/core/errors';
import { Button } from '../../ui/button';
import { ViewHeading } from '../../ui/layout';
import { ErrorNotice, Waiting } from '../../ui/notice';
import { useLoaded } from '../../ui/use-loaded';
import { useServerTime } from '../../ui/use-server-time';
import { Unlock } from '../unlock';
import { IdentitySteps } from './identity-steps';
import { ExpiredRequest } from './waiting-actions';

interface PageState {
  readonly locked?: boolean;
  readonly found?: { readonly vault: Vault; readonly waiting: WaitingRequest };
  /** Absent once the request's proofs have been dropped, which happens long after it expires. */
  readonly unsent?: UnsentRequest;
  /** What went wrong at the provider from which the person has just come back. */
  readonly failure?: unknown;
}

/**
 * Finds the waiting request that the page was opened for, and finishes any visit to a provider. The
 * URL's fragment names the request or, on the way back from a provider, its `state` parameter.
 */
async function loadPage(instance: InstanceDescription): Promise<PageState> {
  const vault = await resumeVault();
  if (!vault) return { locked: true };
  const { search, hash, pathname } = location;
  const state = new URLSearchParams(search).get('state');
  const all = UnsentRequest.allIn({ vault, instance, fonts: pageFonts });
  const every = waitingIn(vault);
  const id =
    all.find(({ progress }) => state && progress.visit?.state === state)?.entry.id ??
    (hash.slice(1) || (every.length === 1 && every[0]?.statement.case));
  const waiting = every.find(({ statement }) => statement.case === id);
  const unsent = all.find(({ entry }) => entry.id === id);
  if (unsent && (await unsent.wasSent())) return unsent.discard().then(() => ({}));
  const found = waiting && { vault, waiting };
  if (!unsent || !search) return { found, unsent };

  const failure = await unsent.comeBack(search.slice(1)).then(
    () => undefined,
    (error: unknown) => error,
  );
  // If the provider's code never reached the server, it is still valid. Keep it in the URL, so that
  // the person can retry.
  if (isHandbackError(failure, 'network', 'database-unavailable')) throw failure;
  history.replaceState(null, '', `${pathname}#${unsent.entry.id}`);
  return { found, unsent, failure };
}

export function IdentityPage({ instance }: { instance: InstanceDescription }): ReactNode {
  const t = useTranslations('identity');
  const { settled, value, error, reload } = useLoaded(
    useCallback(() => loadPage(instance), [instance]),
  );
  const now = useServerTime(instance);

  if (!settled) return <Waiting>{t('loading')}</Waiting>;
  if (value?.found) {
    const { found, unsent, failure } = value;
    if (!unsent || found.waiting.sendBy < now) return <ExpiredRequest {...found} />;
    return (
      <IdentitySteps
        unsent={unsent}
        waiting={found.waiting}
        failure={failure}
        instance={instance}
      />
    );
  }
  return (
    <div className="prose stack">
      <ViewHeading>{t(value?.locked ? 'lockedTitle' : 'title')}</ViewHeading>
      <ErrorNotice error={error}>
        <Button onClick={reload}>{t('tryAgain')}</Button>
      </ErrorNotice>
      {value && (
        <p>
          {t.rich(value.locked ? 'locked' : 'gone', {
            link: (text) => <a href="/cases">{text}</a>,
          })}
        </p>
      )}
      {value?.locked && <Unlock onOpen={reload} />}
    </div>
  );
}

import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import type { OwnCase } from '@/lib/client/person/case/own-case';
import { casesIn, replacementOf } from '@/lib/client/person/case/vault-cases';
import { wasSent } from '@/lib/client/person/request/send-request';
import type { Vault } from '@/lib/client/person/vault/vault';
import type { RequestContent } from '@/lib/core/request/statement';
import { Notice } from '../../ui/notice';
import { useFormats } from '../../ui/use-formats';
import { useLoaded } from '../../ui/use-loaded';

interface Props {
  readonly vault: Vault;
  readonly contents: readonly RequestContent[];
}

/**
 * Returns the newest request to each of these companies, unless it was never sent or is being
 * corrected.
 */
async function earlierRequests({ vault, contents }: Props): Promise<OwnCase[]> {
  const newest = casesIn(vault).filter(
    (own) =>
      !replacementOf(own) &&
      contents.some(
        ({ controller, supersedes }) =>
          controller.name === own.statement.controller.name && supersedes !== own.entry.id,
      ),
  );
  const sent = await Promise.all(newest.map(({ entry }) => wasSent(vault, entry.id)));
  return newest.filter((_, i) => sent[i]);
}

/**
 * Warns before a company gets a second request. It checks only once, on mounting, so the requests
 * that this step goes on to send cause no warning.
 */
export function AskedBefore(props: Props): ReactNode {
  const t = useTranslations('request.sign');
  const { day } = useFormats();
  const [atStart] = useState(props);
  const { value = [] } = useLoaded(useCallback(() => earlierRequests(atStart), [atStart]));
  return value.map(({ entry, statement }) => (
    <Notice key={entry.id} tone="warn">
      {t('askedBefore', { company: statement.controller.name, day: day(statement.time) })}
    </Notice>
  ));
}

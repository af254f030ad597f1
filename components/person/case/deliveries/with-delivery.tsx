import { useTranslations } from 'next-intl';
import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import { pageCipher } from '@/lib/browser/page-cipher';
import { totalBytes } from '@/lib/core/delivery/manifest';
import type { SourceFile } from '@/lib/core/delivery/pack';
import { sourcesOf } from '@/lib/core/delivery/random-access';
import { unpack } from '@/lib/core/delivery/unpack';
import { ensure } from '@/lib/core/errors';
import { eventsOfType } from '@/lib/core/events/chain';
import { Button } from '../../../ui/button';
import { ProgressBar, useLongTask } from '../../../ui/long-task';
import { ErrorNotice, Waiting } from '../../../ui/notice';
import { type Exploring, useExplorer } from '../../../viewer/use-explorer';
import type { CaseProps } from '../case-props';

interface Props extends CaseProps {
  readonly children: (exploring: Exploring) => ReactNode;
}

/** A larger delivery is read whole only when the person asks. */
const UNASKED_BYTES = 100_000_000;

/** Opens the delivery whose id is in the URL's fragment (`subject`). */
export function WithDelivery({ own, record, subject, children }: Props): ReactNode {
  const t = useTranslations('common');
  const { progress, error, run } = useLongTask();
  const [sources, setSources] = useState<readonly SourceFile[]>();
  const open = (): void =>
    run(async (watcher) => {
      const event = eventsOfType(record.chain, 'delivered').find(
        ({ facts }) => facts.delivery === subject,
      );
      ensure(event, 'delivery-unknown');
      setSources(sourcesOf(await unpack(await own.delivery(event), pageCipher(), watcher)));
    });
  const openOnce = useEffectEvent(open);
  useEffect(() => openOnce(), []);

  if (sources) return <Explored sources={sources}>{children}</Explored>;
  if (progress) return <ProgressBar label={t('delivery.working')} progress={progress} />;
  return (
    <>
      <ErrorNotice error={error} />
      <Button onClick={open}>{t('tryAgain')}</Button>
    </>
  );
}

function Explored({
  sources,
  children,
}: Pick<Props, 'children'> & { sources: readonly SourceFile[] }): ReactNode {
  const t = useTranslations('common');
  const { exploring, error } = useExplorer(sources, totalBytes(sources) <= UNASKED_BYTES);
  if (exploring) return children(exploring);
  return error ? <ErrorNotice error={error} /> : <Waiting>{t('loading')}</Waiting>;
}

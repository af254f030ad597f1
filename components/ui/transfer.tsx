import { useTranslations } from 'next-intl';
import { type ReactNode, useEffect, useState } from 'react';
import type { Watcher } from '@/lib/client/upload';
import { SECOND } from '@/lib/core/time';
import { Button } from './button';
import { useAction } from './use-action';
import { useFormats } from './use-formats';

interface Progress {
  readonly done: number;
  readonly total: number;
  /** In bytes a second. Unknown until something has moved. */
  readonly speed?: number;
  readonly cancel: () => void;
}

export interface Transfer {
  readonly progress?: Progress;
  readonly error: unknown;
  readonly run: (work: (watcher: Watcher) => Promise<unknown>) => void;
}

/** Long work: it reports progress, can be cancelled, and makes the browser ask before the tab closes. */
export function useTransfer(): Transfer {
  const { busy, error, run } = useAction();
  const [progress, setProgress] = useState<Progress>();

  useEffect(() => {
    if (!busy) return;
    const ask = (event: Event): void => event.preventDefault();
    window.addEventListener('beforeunload', ask);
    return () => window.removeEventListener('beforeunload', ask);
  }, [busy]);

  const start: Transfer['run'] = (work) =>
    run(() => {
      const controller = new AbortController();
      const cancel = (): void => controller.abort();
      const startedAt = performance.now();
      let resumedAt: number | undefined;
      setProgress({ done: 0, total: 0, cancel });
      return work({
        signal: controller.signal,
        onProgress(done, total) {
          resumedAt ??= done;
          const speed = ((done - resumedAt) * SECOND) / (performance.now() - startedAt);
          setProgress({ done, total, speed: speed || undefined, cancel });
        },
      });
    });
  return { progress: busy ? progress : undefined, error, run: start };
}

export function ProgressBar({ label, progress }: { label: string; progress: Progress }): ReactNode {
  const t = useTranslations('common');
  const { size } = useFormats();
  const { done, total, speed, cancel } = progress;
  const seconds = Math.ceil((total - done) / (speed ?? 1));
  const left =
    seconds > 90
      ? t('minutesLeft', { count: Math.round(seconds / 60) })
      : t('secondsLeft', { count: seconds });
  return (
    <div className="stack tight">
      <strong role="status">{label}</strong>
      <progress aria-label={label} max={total || 1} value={done} />
      <div className="spread">
        <span className="hint">
          {t('progress', { done: size(done), total: size(total) })}
          {speed && ` · ${t('speed', { speed: size(speed) })} · ${left}`}
        </span>
        <Button look="link" onClick={cancel}>
          {t('cancel')}
        </Button>
      </div>
    </div>
  );
}

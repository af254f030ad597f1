import { useTranslations } from 'next-intl';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { type Pace, paceMeter } from '@/lib/client/transport/pace';
import { type Watcher, within } from '@/lib/core/delivery/watcher';
import { Button } from './button';
import { useAction } from './use-action';
import { useFormats } from './use-formats';

interface Progress extends Pace {
  readonly cancel: () => void;
}

export interface LongTask {
  readonly progress?: Progress;
  readonly error: unknown;
  readonly run: (work: (watcher: Watcher) => Promise<unknown>) => void;
}

/**
 * Runs long work that reports progress and can be cancelled. While it runs, the browser asks for
 * confirmation before closing the tab.
 */
export function useLongTask(): LongTask {
  const { busy, error, run } = useAction();
  const [progress, setProgress] = useState<Progress>();

  useEffect(() => {
    if (!busy) return;
    const ask = (event: Event): void => event.preventDefault();
    window.addEventListener('beforeunload', ask);
    return () => window.removeEventListener('beforeunload', ask);
  }, [busy]);

  // Abort on unmount, since the user could no longer see or cancel the work.
  const current = useRef<AbortController>(undefined);
  useEffect(() => () => current.current?.abort(), []);

  const start: LongTask['run'] = (work) =>
    run(() => {
      const controller = new AbortController();
      current.current = controller;
      const cancel = (): void => controller.abort();
      setProgress({ done: 0, total: 0, cancel });
      const meter = paceMeter((pace) => setProgress({ ...pace, cancel }));
      return within({ ...meter, signal: controller.signal }, work);
    });
  return { progress: busy ? progress : undefined, error, run: start };
}

export function ProgressBar({ label, progress }: { label: string; progress: Progress }): ReactNode {
  const t = useTranslations('common');
  const { size } = useFormats();
  const { done, total, speed, secondsLeft = 0, stalled, cancel } = progress;
  const left =
    secondsLeft > 2 * 3600
      ? t('hoursLeft', { count: Math.round(secondsLeft / 3600) })
      : secondsLeft > 90
        ? t('minutesLeft', { count: Math.round(secondsLeft / 60) })
        : t('secondsLeft', { count: secondsLeft });
  return (
    <div className="stack tight">
      <strong role="status">{stalled ? t('stalled') : label}</strong>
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

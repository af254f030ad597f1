import { useEffect, useState } from 'react';
import { explore, type RemoteExplorer } from '@/lib/browser/explore';
import type { ReadingProgress, TagsFound } from '@/lib/client/shared/explorer';
import { pause } from '@/lib/client/transport/retry';
import type { SourceFile } from '@/lib/core/delivery/pack';
import { TagBook } from '@/lib/core/tags/book';

export interface Exploring {
  /**
   * Returns the worker's proxy. It is behind a function, because React's developer tools would
   * inspect a proxy that is a property.
   */
  readonly explorer: () => RemoteExplorer;
  readonly progress: ReadingProgress;
  /** Empty until all files are listed. */
  readonly tags: TagBook;
  readonly tagsFault?: TagsFound['fault'];
}

const POLL_MS = 250;

/**
 * Opens the files in a worker for as long as the component is mounted. With `survey`, the worker
 * starts reading all of them straight away.
 */
export function useExplorer(
  sources: readonly SourceFile[],
  survey: boolean,
): { exploring?: Exploring; error?: unknown } {
  const [state, setState] = useState<{ from?: unknown; exploring?: Exploring; error?: unknown }>(
    {},
  );

  useEffect(() => {
    const { ready, close } = explore(sources);
    const shown = new AbortController();
    const follow = async (): Promise<void> => {
      const { explorer: remote } = await ready;
      const explorer = (): RemoteExplorer => remote;
      let found: Pick<Exploring, 'tags' | 'tagsFault'> | undefined;
      let last = '';
      for (let first = true; !shown.signal.aborted; first = false) {
        const progress = await remote.progress();
        if (first && survey) void remote.survey();
        if (!found && progress.stage !== 'listing') {
          const { entries, leftOut, fault } = await remote.tags();
          found = { tags: new TagBook(entries, leftOut), tagsFault: fault };
        }
        const now = JSON.stringify(progress);
        if (now !== last)
          setState({
            from: sources,
            exploring: { explorer, progress, tags: new TagBook(), ...found },
          });
        last = now;
        if (progress.stage === 'done') return;
        await pause(POLL_MS, shown.signal);
      }
    };
    follow().catch((error: unknown) => setState({ from: sources, error }));
    return () => {
      shown.abort();
      close();
    };
  }, [sources, survey]);

  return state.from === sources ? state : {};
}

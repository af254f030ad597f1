import { proxy, type Remote, transfer, wrap } from 'comlink';
import type { Explorer, ReadSource } from '@/lib/client/shared/explorer';
import type { Bytes } from '@/lib/core/bytes';
import type { SourceFile } from '@/lib/core/delivery/pack';
import { failingAs, HandbackError } from '@/lib/core/errors';
import type { Picks } from '@/lib/core/inspect/view/picks';
import { carryErrors } from './worker-errors';

export type RemoteExplorer = Remote<Explorer>;

/**
 * Starts an `Explorer` for these files in a worker. Parsing there cannot freeze the page, and
 * `close` stops it at once.
 */
export function explore(sources: readonly SourceFile[]): {
  readonly ready: Promise<{ explorer: RemoteExplorer }>;
  readonly close: () => void;
} {
  carryErrors();
  const worker = new Worker(new URL('./explorer-worker.ts', import.meta.url), { type: 'module' });
  const read: ReadSource = async (index, start, end) => {
    const source = sources[index] as SourceFile;
    const bytes = await failingAs('file-unreadable', () => source.read(start, end), {
      path: source.path,
    });
    return transfer(bytes, [bytes.buffer]);
  };
  const files = sources.map(({ path, size }) => ({ path, size }));
  const ready = new Promise<{ explorer: RemoteExplorer }>((resolve, reject) => {
    worker.addEventListener('error', () => reject(new HandbackError('network')));
    const InWorker = wrap<typeof Explorer>(worker);
    // Wrap the proxy in an object. It looks like a function, so React would call it if given it as
    // state.
    new InWorker(files, proxy(read)).then((explorer) => resolve({ explorer }), reject);
  });
  return { ready, close: () => worker.terminate() };
}

export const pickedFiles = async (explorer: RemoteExplorer, picks: Picks): Promise<SourceFile[]> =>
  (await explorer.stagePicks(picks)).map((file, index) => ({
    ...file,
    mediaType: 'application/octet-stream',
    read: (start, end) => explorer.readStaged(index, start, end),
  }));

export async function* csvOf(
  explorer: RemoteExplorer,
  table: Parameters<Explorer['csv']>[0],
): AsyncGenerator<Bytes> {
  for (let piece = await explorer.csv(table); piece; piece = await explorer.csv())
    yield piece as Bytes;
}

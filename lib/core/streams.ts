import { type Bytes, concat } from './bytes';

export type Chunks = AsyncIterable<Bytes>;

/** Wraps an iterable in a stream that pulls a chunk only when its reader asks for one. */
export function streamOf(chunks: Chunks | Iterable<Bytes>): ReadableStream<Bytes> {
  const source =
    Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  return new ReadableStream(
    {
      async pull(controller) {
        const next = await source.next();
        if (next.done) controller.close();
        else controller.enqueue(next.value);
      },
      async cancel() {
        await source.return?.();
      },
    },
    { highWaterMark: 0 },
  );
}

/**
 * Iterates a stream, which not every browser can do natively. Leaving the loop early cancels it.
 */
export async function* chunksOf<T>(stream: ReadableStream<T>): AsyncGenerator<T> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => undefined);
  }
}

/** Regroups the bytes into new buffers of exactly `size`. Only the last may be shorter. */
export async function* inBlocks(
  chunks: AsyncIterable<Uint8Array>,
  size: number,
): AsyncGenerator<Bytes> {
  let held: Uint8Array[] = [];
  let room = size;
  for await (let chunk of chunks) {
    while (chunk.length >= room) {
      yield concat([...held, chunk.subarray(0, room)]);
      [chunk, held, room] = [chunk.subarray(room), [], size];
    }
    held.push(chunk);
    room -= chunk.length;
  }
  if (room < size) yield concat(held);
}

/**
 * Yields `work(0)` to `work(count - 1)` in order, with up to `ahead` later calls already running.
 */
export async function* inOrder<T>(
  count: number,
  ahead: number,
  work: (index: number) => Promise<T>,
): AsyncGenerator<T> {
  const started: Promise<T>[] = [];
  for (let index = 0; index < count + ahead; index++) {
    if (index < count) {
      const result = work(index);
      // Avoid an unhandled rejection. The error is thrown when the caller gets to this result.
      result.catch(() => undefined);
      started.push(result);
    }
    if (index >= ahead) yield await (started.shift() as Promise<T>);
  }
}

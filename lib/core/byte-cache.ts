import { type Bytes, concat } from './bytes';
import { type Chunks, inBlocks } from './streams';

// Random access, in bounded memory, to data that comes in blocks or can only be read from its
// start.

export type BlockSource = (index: number) => Promise<Uint8Array>;

/** A least-recently-used cache of blocks, shared by any number of sources. */
export class BlockCache {
  private readonly held = new Map<string, Promise<Uint8Array>>();
  private sources = 0;

  constructor(
    readonly blockBytes: number,
    private readonly mostBlocks: number,
  ) {}

  /**
   * Returns a function that reads any byte range of `source` through the cache. The bytes that it
   * returns may be a view of a cached block, so the caller must not change them.
   */
  over(source: BlockSource): (start: number, end: number) => Promise<Uint8Array> {
    const id = this.sources++;
    return async (start, end) => {
      const pieces: Uint8Array[] = [];
      for (
        let index = Math.floor(start / this.blockBytes);
        index * this.blockBytes < end;
        index++
      ) {
        const offset = index * this.blockBytes;
        const block = await this.block(`${id} ${index}`, () => source(index));
        pieces.push(block.subarray(Math.max(start - offset, 0), end - offset));
      }
      return pieces.length === 1 ? (pieces[0] as Uint8Array) : concat(pieces);
    };
  }

  /**
   * Like `over`, for a stream that can only be read from its start. To get a block that has been
   * evicted, it may have to open the stream again and read up to that block.
   */
  overStream(open: () => Chunks): (start: number, end: number) => Promise<Uint8Array> {
    const read = this.over(rereading(open, this.blockBytes));
    // Reads run one at a time, so that ranges asked for in order take a single pass over the
    // stream.
    let queue: Promise<unknown> = Promise.resolve();
    return (start, end) => {
      const result = queue.then(() => read(start, end));
      queue = result.then(Boolean, Boolean);
      return result;
    };
  }

  private block(key: string, load: () => Promise<Uint8Array>): Promise<Uint8Array> {
    const known = this.held.get(key);
    const block = known ?? load();
    if (!known) block.catch(() => this.held.delete(key));
    this.held.delete(key);
    this.held.set(key, block);
    for (const oldest of this.held.keys()) {
      if (this.held.size <= this.mostBlocks) break;
      this.held.delete(oldest);
    }
    return block;
  }
}

/** Open passes over a stream: one for a scan, one for a viewer, one for an archive's directory. */
const MOST_CURSORS = 3;

function rereading(open: () => Chunks, blockBytes: number): BlockSource {
  let cursors: { next: number; blocks: AsyncGenerator<Bytes> }[] = [];
  return async (index) => {
    const [cursor = { next: 0, blocks: inBlocks(open(), blockBytes) }] = cursors
      .filter(({ next }) => next <= index)
      .sort((a, b) => b.next - a.next);
    // Take the cursor out of the list while it is in use, so that one that throws is not reused.
    cursors = cursors.filter((other) => other !== cursor);
    for (;;) {
      const block = await cursor.blocks.next();
      if (block.done) return new Uint8Array();
      if (cursor.next++ < index) continue;
      // A short block is the stream's last, so there is no point in keeping its cursor.
      if (block.value.length === blockBytes) cursors.push(cursor);
      if (cursors.length > MOST_CURSORS) await cursors.shift()?.blocks.return(undefined);
      return block.value;
    }
  };
}

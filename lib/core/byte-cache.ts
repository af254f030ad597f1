import { type Bytes, concat } from './bytes';
import { type Chunks, inBlocks } from './streams';

// Reading anywhere in something that comes in blocks, or only from its start, in bounded memory.

export type BlockSource = (index: number) => Promise<Uint8Array>;

/** Holds the blocks that were used last, for any number of sources. */
export class BlockCache {
  private readonly held = new Map<string, Promise<Uint8Array>>();
  private sources = 0;

  constructor(
    readonly blockBytes: number,
    private readonly mostBlocks: number,
  ) {}

  /** What it gives may be a view of a held block. */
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

  /** A block that is gone is read again from the start. */
  overStream(open: () => Chunks): (start: number, end: number) => Promise<Uint8Array> {
    const read = this.over(rereading(open, this.blockBytes));
    // One range at a time, so that readers which ask in order are served in one pass.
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

/** One for a scan, one for a viewer, and one for an archive's directory. */
const MOST_CURSORS = 3;

function rereading(open: () => Chunks, blockBytes: number): BlockSource {
  let cursors: { next: number; blocks: AsyncGenerator<Bytes> }[] = [];
  return async (index) => {
    const [cursor = { next: 0, blocks: inBlocks(open(), blockBytes) }] = cursors
      .filter(({ next }) => next <= index)
      .sort((a, b) => b.next - a.next);
    // One that fails is not put back.
    cursors = cursors.filter((other) => other !== cursor);
    for (;;) {
      const block = await cursor.blocks.next();
      if (block.done) return new Uint8Array();
      if (cursor.next++ < index) continue;
      // A short block is the last, and nothing is left to keep open.
      if (block.value.length === blockBytes) cursors.push(cursor);
      if (cursors.length > MOST_CURSORS) await cursors.shift()?.blocks.return(undefined);
      return block.value;
    }
  };
}

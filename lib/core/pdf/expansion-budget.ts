import { PDFName, type PDFRawStream } from '@cantoo/pdf-lib';
import { Unzlib } from 'fflate';
import { type Bytes, concat } from '../bytes';
import { ensure } from '../errors';

/** The limit on the decompressed size of all of a file's streams together. */
const MAX_EXPANDED_BYTES = 128_000_000;

/** Objects are limited too, since each one costs memory. */
const MAX_OBJECTS = 500_000;

/**
 * Limits the memory and work that one PDF can cause. The library parses and inflates without any
 * bound, so all work on a file is charged to one budget.
 */
export class ExpansionBudget {
  private bytes = 0;
  private objects = 0;

  /** Charges the budget, and throws if it is exceeded. With no argument, it only checks. */
  spend({ bytes = 0, objects = 0 }: { bytes?: number; objects?: number } = {}): void {
    this.bytes += bytes;
    this.objects += objects;
    ensure(this.objects <= MAX_OBJECTS, 'pdf-too-complex', { limit: MAX_OBJECTS });
    ensure(this.bytes <= MAX_EXPANDED_BYTES, 'evidence-expands', {
      megabytes: MAX_EXPANDED_BYTES / 1e6,
    });
  }

  contentOf({ dict, contents }: PDFRawStream): Bytes {
    const filter = dict
      .lookup(PDFName.of('Filter'))
      ?.toString()
      .replace(/[[\] ]/g, '');
    if (!filter) {
      this.spend({ bytes: contents.length });
      return new Uint8Array(contents);
    }
    ensure(filter === '/FlateDecode', 'pdf-unreadable');
    const pieces: Uint8Array[] = [];
    const inflater = new Unzlib((piece) => {
      this.bytes += piece.length;
      pieces.push(piece);
    });
    // Deflate expands at most about a thousandfold, so one step overshoots by 16 MB at most.
    for (let at = 0; at < contents.length; at += 16_384) {
      inflater.push(contents.subarray(at, at + 16_384), at + 16_384 >= contents.length);
      this.spend();
    }
    return concat(pieces);
  }
}

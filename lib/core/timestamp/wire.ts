import { type Bytes, concat } from '../bytes';
import { ensure } from '../errors';

export function wellFormed(holds: unknown, reason: string): asserts holds {
  ensure(holds, 'stamp-malformed', { reason });
}

/** Reads the integers and byte strings of the OpenTimestamps format. */
export class WireReader {
  private position = 0;

  constructor(private readonly input: Bytes) {}

  take(length: number): Bytes {
    wellFormed(this.position + length <= this.input.length, 'it is cut short');
    this.position += length;
    return new Uint8Array(this.input.subarray(this.position - length, this.position));
  }

  byte(): number {
    return this.take(1)[0] ?? 0;
  }

  /**
   * Reads a little-endian base-128 integer. Only the shortest form is accepted, so that a proof has
   * exactly one encoding.
   */
  varUint(): number {
    let value = 0;
    for (let shift = 0; shift < 49; shift += 7) {
      const byte = this.byte();
      value += (byte & 0x7f) * 2 ** shift;
      if (byte >= 0x80) continue;
      wellFormed(byte > 0 || shift === 0, 'a number is padded');
      return value;
    }
    wellFormed(false, 'a number is too large');
  }

  varBytes(limit: number): Bytes {
    const length = this.varUint();
    wellFormed(length <= limit, 'a field is too long');
    return this.take(length);
  }

  end(): void {
    wellFormed(this.position === this.input.length, 'bytes follow its end');
  }
}

export function varUint(value: number): Bytes {
  const bytes: number[] = [];
  let rest = value;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push((rest % 0x80) | 0x80);
  return Uint8Array.of(...bytes, rest);
}

export const varBytes = (bytes: Bytes): Bytes => concat([varUint(bytes.length), bytes]);

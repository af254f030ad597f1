/** A raw body that has not been read yet. */
export interface UnreadBody {
  /** As the caller states it. Where they need not, it is known once the body is read. */
  readonly sha256: string;
  readonly length?: number;
  readonly tag?: string;
  /** Yields the body, and throws if it passes `limit` or ends with another digest. */
  read(limit: number): AsyncIterable<Uint8Array>;
}

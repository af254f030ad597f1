/** A raw body that has not been read yet. */
export interface UnreadBody {
  /**
   * The SHA-256 that the client declared. If the endpoint lets the client omit it, it is available
   * only after the body has been read.
   */
  readonly sha256: string;
  readonly length?: number;
  readonly tag?: string;
  /** Yields the body. Throws if it exceeds `limit` bytes, or does not match the declared digest. */
  read(limit: number): AsyncIterable<Uint8Array>;
}

export interface StoredBlob {
  readonly size: number;
  readonly content: ReadableStream<Uint8Array> | Uint8Array<ArrayBuffer>;
}

/**
 * The store for ciphertext that is too large for the database. A key is a path made of ids and
 * digests. A method that fails throws a `HandbackError`.
 */
export interface Blobs {
  /** All or nothing: if `content` throws, no blob appears. */
  put(key: string, content: AsyncIterable<Uint8Array>): Promise<void>;
  get(key: string): Promise<StoredBlob | undefined>;
  /** Lists the keys below `folder`, or all keys. This includes partial files left by a crash. */
  list(folder?: string): AsyncIterable<string>;
  /** Removes the blob with this key, and every blob whose key lies below it. */
  remove(key: string): Promise<void>;
  /**
   * Returns the free space in bytes, or Infinity if that is unknown. It reserves nothing. Throws if
   * the store cannot be reached.
   */
  room(): Promise<number>;
}

export function checkedKey(key: string): string {
  if (!/^[a-z0-9-]+(\/[a-z0-9][a-z0-9.-]*)*$/.test(key)) throw new RangeError('Not a blob key');
  return key;
}

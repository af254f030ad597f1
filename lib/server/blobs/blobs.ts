export interface StoredBlob {
  readonly size: number;
  readonly content: ReadableStream<Uint8Array> | Uint8Array<ArrayBuffer>;
}

/** Ciphertext too large for the database. Keys are paths of ids and digests. A failure is a `HandbackError`. */
export interface Blobs {
  /** All or nothing: if `content` throws, no blob appears. */
  put(key: string, content: AsyncIterable<Uint8Array>): Promise<void>;
  get(key: string): Promise<StoredBlob | undefined>;
  /** All keys below this one, or all there are. What a crash left half written is among them. */
  list(folder?: string): AsyncIterable<string>;
  /** Removes the blob of this key, and all below it. */
  remove(key: string): Promise<void>;
  /** The bytes that are free now. Nothing reserves them. It throws if the store cannot be reached. */
  room(): Promise<number>;
}

export function checkedKey(key: string): string {
  if (!/^[a-z0-9-]+(\/[a-z0-9][a-z0-9.-]*)*$/.test(key)) throw new RangeError('Not a blob key');
  return key;
}

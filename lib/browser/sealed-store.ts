import {
  createStore,
  delMany,
  get,
  keys,
  promisifyRequest,
  setMany,
  type UseStore,
} from 'idb-keyval';
import type { Bytes } from '@/lib/core/bytes';
import { seal, type SealingKey, unseal } from '@/lib/core/keys/seal';

let opened: UseStore | undefined;
const database = (): UseStore => (opened ??= createStore('handback.v1', 'sealed'));

const countOf = (path: string): Promise<number> =>
  database()('readonly', (store) => promisifyRequest(store.count(path)));

/** Runs `work`, and returns undefined if it fails, as when IndexedDB is blocked or full. */
const quietly = async <T>(work: () => Promise<T>): Promise<T | undefined> => {
  try {
    return await work();
  } catch {
    return undefined;
  }
};

/**
 * Stores values of any size in IndexedDB under one folder name, so that they outlive the tab. They
 * are sealed, so the browser's files reveal nothing without the key. If the browser stores nothing,
 * they last as long as the page.
 */
export class SealedStore {
  /**
   * A cache that avoids unsealing a large value on every read. It also holds the values that the
   * database refused, with `stored: false`.
   */
  private readonly memory = new Map<string, { value: Bytes; stored: boolean }>();

  constructor(
    private readonly folder: string,
    private readonly key: SealingKey,
  ) {}

  async get(name: string): Promise<Bytes | undefined> {
    const path = this.pathOf(name);
    const known = this.memory.get(name);
    // Another tab may have cleared the folder.
    if (known && (!known.stored || (await quietly(() => countOf(path))) !== 0)) return known.value;
    const value = await quietly(async () => {
      const sealed = await get<Bytes>(path, database());
      return sealed && unseal(this.key, path, sealed, 'part-mismatch');
    });
    if (value) this.memory.set(name, { value, stored: true });
    return value;
  }

  /** Stores the values in one transaction, so that another tab sees all of them or none. */
  async set(values: readonly [name: string, value: Bytes][]): Promise<void> {
    const remember = (stored: boolean): void => {
      for (const [name, value] of values) this.memory.set(name, { value, stored });
    };
    remember(false);
    await quietly(async () => {
      const sealed = values.map(async ([name, value]): Promise<[string, Bytes]> => {
        const path = this.pathOf(name);
        return [path, await seal(this.key, path, value)];
      });
      await setMany(await Promise.all(sealed), database());
      remember(true);
    });
  }

  async remove(name: string): Promise<void> {
    this.memory.delete(name);
    await quietly(() => delMany([this.pathOf(name)], database()));
  }

  async clear(): Promise<void> {
    this.memory.clear();
    await quietly(async () => {
      const paths = await keys<string>(database());
      await delMany(
        paths.filter((path) => path.startsWith(this.pathOf(''))),
        database(),
      );
    });
  }

  private pathOf(name: string): string {
    return `${this.folder}/${name}`;
  }
}

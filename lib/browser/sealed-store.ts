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

/** Gives nothing where the browser refuses its database, or that is full. */
const quietly = async <T>(work: () => Promise<T>): Promise<T | undefined> => {
  try {
    return await work();
  } catch {
    return undefined;
  }
};

/**
 * A folder of values that outlive the tab, of any size, sealed so that the browser's files tell nothing
 * without the key. Where the browser keeps nothing, they last as long as the page.
 */
export class SealedStore {
  /** Spares unsealing a large value at each look, and stands in for a database that refused it. */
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

  /** Another tab sees all of them or none. */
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

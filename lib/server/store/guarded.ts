import type { Change, Store } from './store';

/**
 * Decides whether a write may happen. It throws the refusal, or gives changes that go into the same
 * transaction and conflict if the answer has changed by then, such as the counting of a limit.
 */
export type Guard = () => Promise<Change[]>;

/** False is a conflict among `changes` themselves. If the guard's changes conflict, its refusal is thrown. */
export async function applyGuarded(
  store: Store,
  guard: Guard,
  ...changes: Change[]
): Promise<boolean> {
  const attempt = async (): Promise<boolean> => store.apply(...changes, ...(await guard()));
  return (await attempt()) || attempt();
}

import type { Change, Store } from './store';

/**
 * A check that decides whether a write may happen. It throws if not. Otherwise it returns changes
 * for the write's own transaction, such as the counting of a rate limit. Those changes conflict if
 * the check no longer holds by then.
 */
export type Guard = () => Promise<Change[]>;

/**
 * Applies `changes` together with the guard's changes, and retries once after a conflict. If the
 * guard's changes caused the conflict, the guard throws its refusal on that retry. So false means
 * that `changes` themselves conflict.
 */
export async function applyGuarded(
  store: Store,
  guard: Guard,
  ...changes: Change[]
): Promise<boolean> {
  const attempt = async (): Promise<boolean> => store.apply(...changes, ...(await guard()));
  return (await attempt()) || attempt();
}

import { ensure } from '@/lib/core/errors';
import type { Context } from '../context';
import { applyGuarded, type Guard } from '../store/guarded';
import type { Change } from '../store/store';

/**
 * Whether this owner has already opened the case. A browser that lost the response sends the same
 * request again, which must not cause a second mail. Throws if the case was deleted, or has another
 * owner.
 */
export async function isRepeat(
  { store }: Context,
  id: string,
  ownerHash: string,
): Promise<boolean> {
  ensure(!(await store.hasTombstone(id)), 'case-deleted');
  const existing = await store.case(id);
  ensure(!existing || existing.ownerHash === ownerHash, 'case-exists');
  return existing !== undefined;
}

/**
 * Runs the checks and the write that open a case. If an overlapping call with the same request got
 * there first, this one has succeeded too, even where that call used up a limit.
 */
export async function openCase(
  context: Context,
  { id, ownerHash }: { id: string; ownerHash: string },
  guard: Guard,
  prepare: () => Promise<Change[]>,
): Promise<void> {
  try {
    // Run the guard once before the expensive `prepare` too, so that a refusal is quick.
    await guard();
    ensure(await applyGuarded(context.store, guard, ...(await prepare())), 'case-exists');
  } catch (error) {
    if (!(await isRepeat(context, id, ownerHash))) throw error;
  }
}

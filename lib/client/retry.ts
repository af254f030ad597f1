import { isHandbackError } from '@/lib/core/errors';

const PAUSES = [500, 1500, 4000];

export const pause = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Rides out a short break in the connection. Only for calls that are safe to repeat. */
export async function retrying<T>(attempt: () => Promise<T>): Promise<T> {
  for (const length of PAUSES) {
    try {
      return await attempt();
    } catch (error) {
      if (!isHandbackError(error, 'network', 'upload-corrupted')) throw error;
      await pause(length);
    }
  }
  return attempt();
}

/** For a deletion: that the thing is gone already is what was wanted. */
export async function unlessGone(deletion: Promise<unknown>): Promise<void> {
  await deletion.catch((error: unknown) => {
    if (
      !isHandbackError(error, 'case-unknown', 'case-deleted', 'delivery-unknown', 'vault-unknown')
    )
      throw error;
  });
}

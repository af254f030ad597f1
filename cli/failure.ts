import { isHandbackError } from '@/lib/core/errors';

/** Wrong use of a command, or input that it cannot read. */
export class UsageError extends Error {}

export async function printFailure(error: unknown, json: boolean): Promise<void> {
  const { errorText } = await import('@/lib/core/error-text');
  const known = isHandbackError(error)
    ? { code: error.code, message: errorText(error) }
    : error instanceof UsageError && { code: 'usage', message: error.message };
  console.error(known ? known.message : error);
  if (json)
    console.log(JSON.stringify({ error: known || { code: 'unexpected', message: String(error) } }));
}

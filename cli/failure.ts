import { isHandbackError } from '@/lib/core/errors';
import { cleanText } from '@/lib/core/text/line';

/** Wrong use of a command, or input that it cannot read. */
export class UsageError extends Error {}

export async function printFailure(error: unknown, json: boolean): Promise<void> {
  const { errorText } = await import('@/lib/core/error-text');
  const known = isHandbackError(error)
    ? { code: error.code, message: errorText(error) }
    : error instanceof UsageError && { code: 'usage', message: error.message };
  // The message can quote a file name or a server, so control characters are removed from it.
  console.error(known ? cleanText(known.message) : error);
  if (json)
    console.log(JSON.stringify({ error: known || { code: 'unexpected', message: String(error) } }));
}

/**
 * These codes mean that the input is wrong or cannot be read, and end a command with exit code 2.
 */
const BAD_INPUT =
  /^(unsupported|link-(invalid|incomplete|code-.*)|recovery-code-.*|code-length|text-.*|token-malformed|list-too-long|file-unreadable|no-files|path-length|too-many-files|delivery-too-large|pdf-unreadable|letter-not-ours|tags-.*|nothing-portable|fields-.*|file-faulty|archive-.*)$/;

/**
 * Returns an error handler for a command that calls an instance. A refusal by the instance ends it
 * with exit code 1.
 */
export const reportRefusal =
  (json = false) =>
  async (error: unknown): Promise<void> => {
    if (!isHandbackError(error) || BAD_INPUT.test(error.code)) throw error;
    await printFailure(error, json);
    process.exitCode = 1;
  };

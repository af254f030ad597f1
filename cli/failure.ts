import { isHandbackError } from '@/lib/core/errors';
import { cleanText } from '@/lib/core/text/line';

/** Wrong use of a command, or input that it cannot read. */
export class UsageError extends Error {}

export async function printFailure(error: unknown, json: boolean): Promise<void> {
  const { errorText } = await import('@/lib/core/error-text');
  const known = isHandbackError(error)
    ? { code: error.code, message: errorText(error) }
    : error instanceof UsageError && { code: 'usage', message: error.message };
  // It can quote a file's name or a site's words, which must not steer the terminal.
  console.error(known ? cleanText(known.message) : error);
  if (json)
    console.log(JSON.stringify({ error: known || { code: 'unexpected', message: String(error) } }));
}

/** The codes that say that the input was wrong, and not that a server or a check said no. */
const BAD_INPUT =
  /^(link-(invalid|incomplete|code-.*)|recovery-code-.*|code-length|text-.*|token-malformed|list-too-long|file-unreadable|no-files|path-length|too-many-files|delivery-too-large|pdf-unreadable|letter-not-ours|tags-.*|nothing-portable|fields-.*|file-faulty|archive-.*)$/;

/** For a command that talks to an instance, whose refusal is the answer no. */
export const refusalIsNo =
  (json = false) =>
  async (error: unknown): Promise<void> => {
    if (!isHandbackError(error) || BAD_INPUT.test(error.code)) throw error;
    await printFailure(error, json);
    process.exitCode = 1;
  };

import { ENDPOINTS, API_ROOT } from '@/lib/core/api/endpoints';
import type { VerifiedRequest } from '@/lib/core/request/verify';

/** For a POSIX shell. */
const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/**
 * An answer that runs none of our code. The key is written out from the verified statement, and not
 * fetched, so that the server cannot swap it. Each line runs only if the one before succeeded.
 */
export function gpgCommands(
  { statement, recipients }: Pick<VerifiedRequest, 'statement' | 'recipients'>,
  uploadToken: string,
  file: string,
): string {
  const keyFile = (index: number): string => `${statement.case}-${index + 1}.asc`;
  const encrypted = `${statement.case}.gpg`;
  const url =
    statement.origin + API_ROOT + ENDPOINTS.putMessage.path.replace('{case}', statement.case);
  return [
    ...recipients.map(
      (key, index) =>
        `printf %b ${quoted(key.armor().replace(/\r?\n/g, '\\n'))} > ${keyFile(index)}`,
    ),
    `gpg --yes --utf8-strings ${recipients.map((_, index) => `--recipient-file ${keyFile(index)}`).join(' ')} --output ${encrypted} --encrypt -- ${quoted(file)}`,
    `curl --fail-with-body --upload-file ${encrypted} --header ${quoted(`Authorization: Bearer ${uploadToken}`)} ${quoted(url)}`,
  ].join(' &&\n');
}

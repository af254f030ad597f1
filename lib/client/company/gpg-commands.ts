import { API_ROOT, ENDPOINTS } from '@/lib/core/api/endpoints';
import type { RecipientKey } from '@/lib/core/keys/case-key';
import type { VerifiedRequest } from '@/lib/core/request/verify-letter';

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
  /** The person's, and perhaps a receiver's, which the message must not name. */
  keys: readonly RecipientKey[] = recipients,
): string {
  const keyFile = (index: number): string => `${statement.case}-${index + 1}.asc`;
  const encrypted = `${statement.case}.gpg`;
  const url =
    statement.origin + API_ROOT + ENDPOINTS.putMessage.path.replace('{case}', statement.case);
  return [
    ...keys.map(
      (key, index) =>
        `printf %b ${quoted(key.armor().replace(/\r?\n/g, '\\n'))} > ${keyFile(index)}`,
    ),
    `gpg --yes --utf8-strings ${keys.map((_, index) => `--${index > 0 ? 'hidden-' : ''}recipient-file ${keyFile(index)}`).join(' ')} --output ${encrypted} --encrypt -- ${quoted(file)}`,
    `curl --fail-with-body --upload-file ${encrypted} --header ${quoted(`Authorization: Bearer ${uploadToken}`)} ${quoted(url)}`,
  ].join(' &&\n');
}

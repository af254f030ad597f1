import { API_ROOT, ENDPOINTS } from '@/lib/core/api/endpoints';
import type { RecipientKey } from '@/lib/core/keys/case-key';
import type { VerifiedRequest } from '@/lib/core/request/verify-letter';

/** Quotes text for a POSIX shell. */
const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/**
 * Returns shell commands that deliver a file with GnuPG and curl, and run none of our code. The
 * commands contain the key from the verified statement instead of fetching it, so that the server
 * cannot swap it. Each command runs only if the one before succeeded.
 */
export function gpgCommands(
  { statement, recipients }: Pick<VerifiedRequest, 'statement' | 'recipients'>,
  uploadToken: string,
  file: string,
  /** The person's key, and perhaps a receiver's. The message must hide the receiver's key id. */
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

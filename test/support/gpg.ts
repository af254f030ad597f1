import { runOn } from './tools';

/**
 * Encrypts `content` to `key` with real GnuPG. `before` is a shell command that runs first, with
 * the same GnuPG home folder.
 */
export const gpgEncrypt = (key, content, options = '', before = ':') =>
  Buffer.from(
    runOn(
      { 'key.asc': key.armor(), 'export.zip': content },
      'sh',
      '-ec',
      `export GNUPGHOME=$PWD; trap 'gpgconf --kill all' EXIT; ${before}
       gpg --batch --ignore-time-conflict --ignore-valid-from --recipient-file key.asc ${options} --output out --encrypt export.zip
       base64 out`,
    ),
    'base64',
  );

import { runOn } from './tools';

/** What real GnuPG makes of `content`, encrypted to a key. `before` is run first, in the same home. */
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

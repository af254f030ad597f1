/** Datenanfragen.de e. V. and its contributors publish their records under CC0. */
export const PUBLIC_SOURCE = {
  archive: 'https://github.com/datenanfragen/data/archive/refs/heads/master.tar.gz',
  page: 'https://www.datarequests.org/company/',
} as const;

export const PRACTICE_IMPORT_PATH = '/practice/directory';

/** The archive is about 1 MB, so this limit leaves it plenty of room to grow. */
export const MAX_DIRECTORY_BYTES = 50_000_000;

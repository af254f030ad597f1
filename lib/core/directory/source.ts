/** Datenanfragen.de e. V. and its contributors publish their records under CC0. */
export const PUBLIC_SOURCE = {
  archive: 'https://github.com/datenanfragen/data/archive/refs/heads/master.tar.gz',
  page: 'https://www.datarequests.org/company/',
} as const;

export const PRACTICE_IMPORT_PATH = '/practice/directory';

/** The archive is some 1 MB, and would have to grow a good deal to reach this. */
export const MAX_DIRECTORY_BYTES = 50_000_000;

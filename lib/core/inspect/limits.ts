/** Limits on reading an export, which is untrusted input. Each is listed in docs/viewer.md. */
export const READING_LIMITS = {
  /** Archives within archives. */
  depth: 4,
  /** Files in all archives together. */
  entries: 200_000,
  /** Characters in the path of a file in an archive. */
  path: 2048,
  /** The total size to which archives may unpack, as a multiple of the export's own size. */
  expansion: 200,
  /** Archives may always unpack to this many bytes, even where `expansion` would allow fewer. */
  expandedBytes: 500_000_000,
  /** Characters in one record, value or tag. */
  record: 16_000_000,
  nesting: 200,
  columns: 1000,
  tables: 200,
  /** Characters in a workbook's table of shared texts. */
  sharedText: 100_000_000,
  imageBytes: 30_000_000,
} as const;

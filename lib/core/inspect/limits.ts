/** An export is a stranger's file. Each limit is in docs/viewer.md. */
export const READING_LIMITS = {
  /** Archives within archives. */
  depth: 4,
  /** Files in all archives together. */
  entries: 200_000,
  /** Characters in the path of a file in an archive. */
  path: 2048,
  /** What all archives may unpack to, as a multiple of what was opened… */
  expansion: 200,
  /** …or in bytes, if that is more. */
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

import type { SourceFile } from '@/lib/core/delivery/pack';
import { sha256 } from '@/lib/core/keys/hash';
import { portableOnly, type Selection } from '@/lib/core/tags/portable';
import { readTags } from '@/lib/core/tags/sidecar';
import type { LegalReading } from '@/lib/core/tags/tags';
import { exportOf } from './inspect';

/** Selects the files and fields that `respond --portable-only` sends. */
export async function portablePart(
  sources: readonly SourceFile[],
  reading: LegalReading,
  shared: boolean,
): Promise<Selection> {
  const exported = await exportOf(sources);
  const { files, leftOut } = await portableOnly(
    exported,
    await readTags(exported.files),
    reading,
    shared,
  );
  // Any output file can depend on any source file, so all share one version. An upload then resumes
  // only if no source has changed.
  const version = sha256(
    JSON.stringify([reading, shared, sources.map((source) => source.version)]),
  );
  return { leftOut, files: files.map((file) => ({ ...file, version })) };
}

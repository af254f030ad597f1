import { refusalOf } from '@/lib/client/transport/api';
import { MAX_DIRECTORY_BYTES, PRACTICE_IMPORT_PATH } from '@/lib/core/directory/source';
import { ensure, failingAs } from '@/lib/core/errors';

export async function importArchive(file: File): Promise<void> {
  ensure(file.size <= MAX_DIRECTORY_BYTES, 'directory-too-large', {
    megabytes: MAX_DIRECTORY_BYTES / 1e6,
  });
  const response = await failingAs('network', () =>
    fetch(PRACTICE_IMPORT_PATH, { method: 'PUT', body: file }),
  );
  if (!response.ok) throw refusalOf(response.status, new Uint8Array(await response.arrayBuffer()));
}

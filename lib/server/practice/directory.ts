import { readUpTo } from '@/lib/core/bytes';
import { MAX_DIRECTORY_BYTES } from '@/lib/core/directory/source';
import { ensure, isHandbackError } from '@/lib/core/errors';
import type { Context } from '../context';
import { directoryTooLarge, readPublicRecords } from '../directory/public-records';
import { refusal } from '../http/refusal';

/** Try-out mode fetches nothing, so the page sends the archive that its user has downloaded. */
export async function importPracticeDirectory(
  { directory, now }: Context,
  request: Request,
): Promise<Response> {
  try {
    // No other site can send a PUT without asking first.
    ensure(request.method === 'PUT', 'method-not-allowed');
    const archive = await readUpTo(request.body, MAX_DIRECTORY_BYTES, directoryTooLarge);
    const { recordFiles } = await import('../directory/read-tarball');
    const { companies } = readPublicRecords(await recordFiles(archive));
    await directory.writePart('datenanfragen', companies, now());
    return new Response(null, { status: 204 });
  } catch (error) {
    if (!isHandbackError(error)) throw error;
    return refusal(error);
  }
}

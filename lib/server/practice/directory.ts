import { readUpTo } from '@/lib/core/bytes';
import { MAX_DIRECTORY_BYTES } from '@/lib/core/directory/source';
import { ensure, isHandbackError } from '@/lib/core/errors';
import type { Context } from '../context';
import { directoryTooLarge, readPublicRecords } from '../directory/public-records';
import { refusal } from '../http/refusal';

/**
 * Imports the public company records from an archive in the request body. Try-out mode fetches
 * nothing itself, so the user downloads the archive and the page uploads it.
 */
export async function importPracticeDirectory(
  { directory, now }: Context,
  request: Request,
): Promise<Response> {
  try {
    // Prevents cross-site request forgery: another site cannot send a PUT without a CORS preflight.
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

import { type Bytes, concat } from '@/lib/core/bytes';
import { chunksOf } from '@/lib/core/streams';
import { MINUTE, SECOND } from '@/lib/core/time';

/**
 * The timeout for the reply to a read, and for a pause within any reply. After that the server
 * counts as unreachable.
 */
const SILENCE = 20 * SECOND;

/** The timeout for a write, which may have to wait for a mail server or an identity provider. */
const SLOW_WRITE = 3 * MINUTE;

/**
 * Browsers do not report upload progress, so a write's timeout grows by the time that its body
 * needs at this speed.
 */
const SLOWEST_BYTES_PER_SECOND = 8000;

/**
 * Makes a call and reads its reply, and aborts it if it hangs. A reply that keeps coming may take
 * any time.
 */
export async function withinTimeLimit(
  send: (init: RequestInit) => Promise<Response>,
  init: RequestInit & { body?: string | Bytes },
  admit?: (bytes: number) => void,
): Promise<{ response: Response; content: Bytes }> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const allow = (time: number): void => {
    clearTimeout(timer);
    timer = setTimeout(abort, time);
  };
  if (init.signal?.aborted) abort();
  init.signal?.addEventListener('abort', abort);

  try {
    const sending = ((init.body?.length ?? 0) / SLOWEST_BYTES_PER_SECOND) * SECOND;
    allow(init.method === 'GET' ? SILENCE : SLOW_WRITE + sending);
    const response = await send({ ...init, signal: controller.signal });
    const chunks: Uint8Array[] = [];
    let received = 0;
    allow(SILENCE);
    // A proxy may drop the announced length, so what arrives is counted too.
    admit?.(Number(response.headers.get('Content-Length')));
    for await (const chunk of response.body ? chunksOf(response.body) : []) {
      admit?.((received += chunk.length));
      chunks.push(chunk);
      allow(SILENCE);
    }
    return { response, content: concat(chunks) };
  } catch (error) {
    abort();
    throw error;
  } finally {
    clearTimeout(timer);
    init.signal?.removeEventListener('abort', abort);
  }
}

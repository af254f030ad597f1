import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { inParallel } from '@/lib/client/transport/parallel';
import { TRAVELLING } from '@/lib/client/transport/send-segments';
import { contentDigest } from '@/lib/core/api/content-digest';
import { API_ROOT } from '@/lib/core/api/endpoints';
import { SEGMENT_BYTES } from '@/lib/core/delivery/manifest';
import { sha256Bulk } from '@/lib/core/keys/hash';
import { packagePath } from '@/lib/server/package-path';
import { inRounds, MIB, seconds } from './measure';
import { openCase, startProcess } from './site';

/** Uploads with Node's plain HTTP client, which leaves the most CPU time to the server. */
const put = (url: string, body: Uint8Array, headers: Record<string, string>): Promise<void> =>
  new Promise((resolve, reject) => {
    request(url, { method: 'PUT', headers, family: 4 }, (response) => {
      const { statusCode = 0 } = response.resume();
      if (statusCode < 300) response.on('end', resolve);
      else reject(new Error(`HTTP ${statusCode}`));
    })
      .on('error', reject)
      .end(body);
  });

export async function ingest(
  origin: string,
  input: string,
  scratch: string,
): Promise<Record<string, number>> {
  const all = readFileSync(input);
  const segments = await Promise.all(
    Array.from({ length: all.length / SEGMENT_BYTES }, async (_, index) => {
      const body = all.subarray(index * SEGMENT_BYTES, (index + 1) * SEGMENT_BYTES);
      return { index, body, digest: contentDigest(await sha256Bulk(body)) };
    }),
  );
  const { incoming, ticket: token } = await openCase(origin);
  const send = (base: string): Promise<number> => {
    // Flush what the previous run left unwritten, so that it does not count against this run.
    execFileSync('sync');
    return seconds(() =>
      inParallel(segments, TRAVELLING, ({ index, body, digest }) =>
        put(`${base}/${index}`, body, {
          Authorization: `Bearer ${token}`,
          'Content-Digest': digest,
        }),
      ),
    );
  };

  const FOLDER = join(scratch, 'bare');
  const bare = await startProcess([packagePath('dist/bench/bare-server.js')], { FOLDER });
  const toBare = async (path: string): Promise<number> => {
    mkdirSync(FOLDER);
    const taken = await send(bare.origin + path);
    rmSync(FOLDER, { recursive: true });
    return taken;
  };
  try {
    const { time, ratio } = await inRounds(7, {
      async ours() {
        const target = { case: incoming.caseId, token };
        const body = { bytes: all.length, segmentBytes: SEGMENT_BYTES };
        const { delivery } = await incoming.api.call('openDelivery', { ...target, body });
        const taken = await send(
          `${origin}${API_ROOT}/cases/${target.case}/deliveries/${delivery}/segments`,
        );
        await incoming.api.call('cancelDelivery', { ...target, delivery });
        return taken;
      },
      bare: () => toBare(''),
      flushing: () => toBare('/flush'),
    });
    const size = all.length / MIB;
    return {
      ingestVsBare: ratio('bare', 'ours'),
      ingestVsBareFlushing: ratio('flushing', 'ours'),
      ingestMiBs: size / time('ours'),
      bareIngestMiBs: size / time('bare'),
    };
  } finally {
    await bare.stop();
  }
}

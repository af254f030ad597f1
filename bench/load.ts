import { Agent, request } from 'node:http';
import { Upload } from '@/lib/client/company/upload';
import { contentDigest } from '@/lib/core/api/content-digest';
import { API_ROOT } from '@/lib/core/api/endpoints';
import { randomBytes, toBase64Url } from '@/lib/core/bytes';
import { sha256 } from '@/lib/core/keys/hash';
import { vaultToken } from '@/lib/core/vault/document';
import { percentile } from './measure';
import { type OpenCase, openCase } from './site';

const [CLIENTS, SECONDS, SEGMENT] = [50, 60, 65_536];

/**
 * A load test: fifty clients, each acting as the person and the company of its own case, send
 * requests as fast as the server answers.
 */
export async function load(origin: string): Promise<Record<string, number>> {
  const cases: OpenCase[] = [];
  for (let i = 0; i < CLIENTS; i++) cases.push(await openCase(origin));
  const agent = new Agent({ keepAlive: true, family: 4 });
  const times: number[] = [];
  let errors = 0;

  const call = (
    method: string,
    path: string,
    token: string,
    body?: string | Buffer,
    more?: object,
  ): Promise<void> =>
    new Promise((resolve) => {
      const start = performance.now();
      const end = (ok: boolean): void => {
        if (ok) times.push(performance.now() - start);
        else errors++;
        resolve();
      };
      const headers = {
        Authorization: `Bearer ${token}`,
        'Content-Type': 'application/json',
        ...more,
      };
      request(origin + API_ROOT + path, { method, headers, agent }, (response) =>
        response.resume().on('end', () => end((response.statusCode ?? 500) < 300)),
      )
        .on('error', () => end(false))
        .end(body);
    });

  const clients = [];
  for (const { own, incoming, ticket } of cases) {
    const { api, caseId } = incoming;
    const content = randomBytes(SEGMENT);
    const file = { path: 'a', size: SEGMENT, mediaType: '', read: () => Promise.resolve(content) };
    await new Upload(incoming, [file]).run(ticket);
    const { deliveries } = await api.call('readCase', own.owner);
    const size = { bytes: SEGMENT, segmentBytes: SEGMENT };
    const { delivery } = await api.call('openDelivery', {
      case: caseId,
      token: ticket,
      body: size,
    });
    const vault = vaultToken(own.vault.key);
    const { revision: first, sealed, expiresAt } = await api.call('readVault', { token: vault });
    const [base, owner] = [`/cases/${caseId}`, own.owner.token];
    const digest = { 'Content-Digest': contentDigest(sha256(content)) };

    clients.push(async (until: number) => {
      for (let revision = first; performance.now() < until; revision++) {
        await call('GET', '/vault', vault);
        for (let i = 0; i < 3; i++) await call('GET', base, owner);
        await call('GET', `${base}/letter`, owner);
        await call('GET', `${base}/deliveries/${deliveries[0]?.id ?? ''}/segments/0`, owner);
        await call(
          'PUT',
          `${base}/deliveries/${delivery}/segments/0`,
          ticket,
          Buffer.from(content),
          digest,
        );
        await call(
          'PUT',
          '/vault',
          vault,
          JSON.stringify({ revision, sealed: toBase64Url(sealed), expiresAt, addSlots: [] }),
        );
      }
    });
  }
  const start = performance.now();
  await Promise.all(clients.map((client) => client(start + SECONDS * 1000)));
  const taken = (performance.now() - start) / 1000;
  agent.destroy();
  return {
    loadRequestsPerSecond: times.length / taken,
    loadErrors: errors,
    loadP95Ms: percentile(times, 0.95),
  };
}

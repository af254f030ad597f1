import * as z from 'zod';
import { bytes, compactJws, count, digest, id, instant } from '../schema';

/**
 * Every row that the server has for one case. Long encrypted values are reported only by their
 * size.
 */
export const holdings = z.object({
  v: z.literal(1),
  case: z.object({
    id,
    accessHash: digest,
    ownerHash: digest,
    publicKey: bytes,
    sealedPerson: bytes,
    sealedAnswerer: bytes,
    expiresAt: instant,
    frozenAt: instant.optional(),
  }),
  events: z.array(compactJws),
  parts: z.array(z.object({ name: z.string(), bytes: count })),
  stamps: z.array(z.object({ digest, batch: digest.optional(), bytes: count })),
  deliveries: z.array(
    z.object({
      id: id.optional(),
      bytes: count,
      segmentBytes: count,
      revision: count,
      seq: count.optional(),
      expiresAt: instant,
      pieces: z.array(z.object({ position: z.int(), hash: digest, tag: digest.optional() })),
    }),
  ),
  tokens: z.array(z.object({ id, createdAt: instant, expiresAt: instant })),
  jobs: z.array(
    z.object({
      kind: z.string(),
      createdAt: instant,
      runAt: instant,
      attempts: count,
      bytes: count,
    }),
  ),
});

export type Holdings = z.infer<typeof holdings>;

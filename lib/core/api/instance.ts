import * as z from 'zod';
import { instanceKey } from '../keys/instance-key';
import { count, digest, instant } from '../schema';

/** What an instance says about itself, at `/.well-known/handback.json`. */
export const instanceDescription = z.object({
  v: z.literal(1),
  origin: z.string(),
  practice: z.boolean(),
  /**
   * The instance's time. Clients date statements and keys by it, since a browser's clock can be far
   * off.
   */
  time: instant,
  key: instanceKey,
  fingerprint: digest,
  dkim: z.object({ name: z.string(), record: z.string() }),
  calendars: z.array(z.string()),
  /**
   * The host of the RFC 3161 authority, if the instance uses one. A verifier must get that
   * authority's certificate from another source.
   */
  timestampAuthority: z.string().optional(),
  /** Whether block headers can be looked up here. */
  blockHeaders: z.boolean(),
  eidProviders: z.array(z.object({ id: z.string(), name: z.string() })),
  /** Present if a wallet can be used. */
  wallet: z.object({ qr: z.boolean() }).optional(),
  /** The name of the remote signing service, if there is one. */
  signingService: z.string().optional(),
  /** Who runs the instance. Only an instance on loopback may leave this out. */
  operator: z
    .object({ name: z.string(), address: z.string(), email: z.string(), hosting: z.string() })
    .optional(),
  limits: z.object({ deliveryBytes: count, deliveryFiles: count }),
  retention: z.object({
    uploadDays: count,
    deliveryDays: count,
    caseDays: count,
    frozenDays: count,
  }),
  /** How this instance stores data, which the privacy notice must state. */
  storage: z.object({ database: z.enum(['sqlite', 'postgres']), bucket: z.boolean() }),
  directMail: z.boolean(),
});

export type InstanceDescription = z.infer<typeof instanceDescription>;

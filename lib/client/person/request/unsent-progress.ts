import * as z from 'zod';
import { signingKey } from '@/lib/core/api/identity-endpoints';
import { proofsSchema } from '@/lib/core/identity/proofs';
import { bytes, instant } from '@/lib/core/schema';

/** How far an unsent request has come. The letter is left out, because it can be rendered again. */
export const progressSchema = z.object({
  v: z.literal(1),
  proofs: proofsSchema,
  letterKey: z.object({ privateKey: bytes, certificate: bytes }),
  /**
   * The letter's signature is stored because ECDSA gives a different value each time. A downloaded
   * letter must still match when the person brings it back.
   */
  letterSignature: bytes.optional(),
  /** The eID token's claims other than name, birth date and level. */
  surplus: z.array(z.tuple([z.string(), z.string()])).optional(),
  /** The visit to a provider that is in progress. */
  visit: z
    .object({
      for: z.enum(['eid', 'wallet', 'keys', 'signature']),
      state: z.string(),
      visit: z.string(),
    })
    .optional(),
  remote: z
    .object({
      session: z.string(),
      keys: z.array(signingKey),
      chosen: z.object({ key: signingKey, time: instant, signature: bytes.optional() }).optional(),
    })
    .optional(),
});

export type IdentityProgress = z.infer<typeof progressSchema>;
export type SigningKey = z.infer<typeof signingKey>;

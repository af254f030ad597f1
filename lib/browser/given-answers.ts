import * as z from 'zod';
import type { GivenAnswer } from '@/lib/client/incoming-request';
import type { Openings } from '@/lib/core/events/part';
import type { AccountCode } from '@/lib/core/identity/account-check';
import { bytes } from '@/lib/core/schema';
import { type Cached, cached } from './cache';

// What an answer said is sealed to the person. The sender's own copy, which a full receipt needs,
// is kept until the tab closes: it holds file names.

const stored = z.record(z.string(), z.object({ salt: bytes, content: bytes }));

const place = (caseId: string, seq: number): Cached<z.input<typeof stored>> =>
  cached('tab', `answer.${caseId}.${seq}`);

/** The list of a large delivery would not fit into storage, and lasts as long as the page. */
const large = new Map<string, Openings>();
const MOST_STORED_BYTES = 1_000_000;

export function keepOpenings(caseId: string, { seq, openings }: GivenAnswer): void {
  if ((openings['manifest.json']?.content.length ?? 0) > MOST_STORED_BYTES)
    large.set(`${caseId}.${seq}`, openings);
  else place(caseId, seq).set(stored.encode(openings));
}

export const keptOpenings = (caseId: string, seq: number): Openings | undefined =>
  large.get(`${caseId}.${seq}`) ?? stored.safeParse(place(caseId, seq).get()).data;

/** By its commitment. It is kept before it is recorded, so that a lost reply does not lose it. */
export const keptAccountCode = (commitment: string): Cached<AccountCode> =>
  cached('tab', `account-code.${commitment}`);

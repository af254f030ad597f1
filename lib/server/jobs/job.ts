import * as z from 'zod';
import type { Bytes } from '@/lib/core/bytes';
import { smtpRecord } from '@/lib/core/events/records';
import { newId } from '@/lib/core/keys/printed-code';
import { bytes, count, decodeJson, digest, encodeJson, id, language } from '@/lib/core/schema';
import { readAuthentic } from '@/lib/core/unknown-content';
import type { Context } from '../context';
import type { Change, JobRow } from '../store/store';

const PAYLOADS = {
  // A mail's payload can be written back after sending. The schema is loose, so that writing it
  // back keeps any fields that a newer server added.
  mail: z.looseObject({
    mail: z.looseObject({
      from: z.string(),
      to: z.string(),
      raw: bytes,
      reports: z.boolean().optional(),
    }),
    giveUpAt: z.number(),
    /**
     * The DNS record of the DKIM key that signed the mail. It is stored here because the key may be
     * rotated before the mail is sent.
     */
    dkim: z.looseObject({ name: z.string(), record: z.string() }).optional(),
    /** Set if the mail is a request. Its outcome is recorded, and reported to the person. */
    request: z.looseObject({ statement: bytes, letter: bytes }).optional(),
    /**
     * Set if the mail carries the person's message from event `of`. Its outcome is recorded and
     * reported too.
     */
    followUp: z.looseObject({ statement: bytes, of: count }).optional(),
    /** The person's language, for the mail that tells them the outcome. */
    language: language.optional(),
    /** Set if the mail was sent or has failed for good, and only recording that is left to do. */
    ended: smtpRecord
      .pick({ time: true, outcome: true, peer: true, reply: true, transcript: true })
      .loose()
      .optional(),
  }),
  upgrade: z.object({ batch: digest }),
  token: z.object({ caseId: id, digest }),
  purge: z.object({ key: z.string() }),
  tidy: z.object({ caseId: id, id }),
};

export type JobKind = keyof typeof PAYLOADS;
export type Payloads = { [Kind in JobKind]: z.output<(typeof PAYLOADS)[Kind]> };

/**
 * Does a job, and returns how many milliseconds to wait if it must run again. A crash can make any
 * job run twice, so each is safe to repeat.
 */
export type JobHandler<Kind extends JobKind> = (
  context: Context,
  payload: Payloads[Kind],
  job: JobRow,
) => Promise<number | undefined>;

const schemaOf = <Kind extends JobKind>(kind: Kind): z.ZodType<Payloads[Kind]> =>
  PAYLOADS[kind] as z.ZodType as z.ZodType<Payloads[Kind]>;

export const sealPayload = <Kind extends JobKind>(
  { keys }: Pick<Context, 'keys'>,
  kind: Kind,
  id: string,
  payload: Payloads[Kind],
): Promise<Bytes> => keys.outbox.seal(`job/${id}`, encodeJson(schemaOf(kind).encode(payload)));

/** Returns the change that queues a job. A job with a `caseId` is deleted with its case. */
export async function newJob<Kind extends JobKind>(
  context: Pick<Context, 'keys' | 'now'>,
  kind: Kind,
  payload: Payloads[Kind],
  caseId?: string,
  runAt = context.now(),
): Promise<Change> {
  const id = newId();
  const sealed = await sealPayload(context, kind, id, payload);
  return {
    do: 'add-job',
    row: { id, kind, caseId: caseId ?? null, runAt, attempts: 0, createdAt: context.now(), sealed },
  };
}

export async function payloadOf<Kind extends JobKind>(
  context: Context,
  kind: Kind,
  job: JobRow,
): Promise<Payloads[Kind]> {
  const json = await context.keys.outbox.unseal(`job/${job.id}`, job.sealed, 'internal');
  return readAuthentic(() => decodeJson(schemaOf(kind), json, 'internal'));
}

/** Returns a retry delay that doubles with each attempt, from `first` up to `longest`. */
export const backoff = ({ attempts }: JobRow, first: number, longest: number): number =>
  Math.min(first * 2 ** (attempts - 1), longest);

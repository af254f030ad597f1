import * as z from 'zod';
import type { Bytes } from '@/lib/core/bytes';
import { smtpRecord } from '@/lib/core/events/records';
import { newId } from '@/lib/core/keys/printed-code';
import { bytes, count, decodeJson, digest, encodeJson, id, language } from '@/lib/core/schema';
import type { Context } from '../context';
import type { Change, JobRow } from '../store/store';

const PAYLOADS = {
  // A mail's payload is written back after sending. It is loose, so that this keeps a newer server's fields.
  mail: z.looseObject({
    mail: z.object({
      from: z.string(),
      to: z.string(),
      raw: bytes,
      reports: z.boolean().optional(),
    }),
    giveUpAt: z.number(),
    /** The record of the key that signed it, which may have been rotated by the time that it goes. */
    dkim: z.object({ name: z.string(), record: z.string() }).optional(),
    /** Set on the request itself, whose fate is recorded and reported to the person. */
    request: z.object({ statement: bytes, letter: bytes }).optional(),
    /** Likewise, on the mail that carries the person's message of event `of`. */
    followUp: z.object({ statement: bytes, of: count }).optional(),
    /** The person's. */
    language: language.optional(),
    /** The mail has gone, or has failed for good, and only the recording of that is left to do. */
    ended: smtpRecord
      .pick({ time: true, outcome: true, peer: true, reply: true, transcript: true })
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

/** A job with a `caseId` is deleted with its case. */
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
  return decodeJson(schemaOf(kind), json, 'internal');
}

/** Doubles with each attempt, from `first` up to `longest`. */
export const backoff = ({ attempts }: JobRow, first: number, longest: number): number =>
  Math.min(first * 2 ** (attempts - 1), longest);

import { decodeJwt } from 'jose';
import { ensure } from '@/lib/core/errors';
import { ANY_EVENT } from '@/lib/core/events/event';
import { after, DAY, toInstant } from '@/lib/core/time';
import { existingCase } from '../access/callers';
import { appendEvent } from '../cases/append-event';
import { caseExpiry } from '../cases/expiry';
import type { Context } from '../context';
import type { Change } from '../store/store';
import type { Handler } from './handler';

// The person's GDPR rights against the operator: access and restriction. Erasure is `deleteCase`.

/** Freezes are limited because each adds an event, and a verifier limits the length of a chain. */
const MOST_FREEZES = 10;

/**
 * Lists what the instance holds about a case (Article 15). The id of an unfinished upload is left
 * out, because it would let the person interfere with that upload.
 */
export const readHoldings: Handler<'readHoldings'> = async ({ store }, { caseRow }) => {
  const { id, expiresAt, frozenAt } = caseRow;
  const deliveries = (await store.deliveries(id)).map(async (row) => ({
    ...row,
    id: row.seq === null ? undefined : row.id,
    seq: row.seq ?? undefined,
    expiresAt: toInstant(row.expiresAt),
    pieces: (await store.pieces(row.id)).map((piece) => ({
      ...piece,
      tag: piece.tag ?? undefined,
    })),
  }));
  return {
    v: 1,
    case: {
      ...caseRow,
      expiresAt: toInstant(expiresAt),
      frozenAt: frozenAt ? toInstant(frozenAt) : undefined,
    },
    events: await store.events(id),
    parts: await store.parts(id),
    stamps: (await store.stamps(id)).map(({ digest, batch, proof, token }) => ({
      digest,
      batch: batch ?? undefined,
      bytes: (proof?.length ?? 0) + (token?.length ?? 0),
    })),
    deliveries: await Promise.all(deliveries),
    tokens: (await store.tokens({ caseId: id })).map((row) => ({
      id: row.id,
      createdAt: toInstant(row.createdAt),
      expiresAt: toInstant(row.expiresAt),
    })),
    jobs: (await store.jobs(id)).map(({ kind, createdAt, runAt, attempts, sealed }) => ({
      kind,
      createdAt: toInstant(createdAt),
      runAt: toInstant(runAt),
      attempts,
      bytes: sealed.length,
    })),
  };
};

/**
 * Freezes or thaws a case (Article 18). Each change is recorded as an event, because an authority
 * must be able to see when the company could not use the link.
 */
export const freezeCase: Handler<'freezeCase'> = async (context, { caseRow, body: { frozen } }) => {
  const { id } = caseRow;
  const type = frozen ? 'frozen' : 'thawed';
  const known = (await context.store.events(id)).length;
  if (Boolean((await existingCase(context, id)).frozenAt) === frozen) return;
  await appendEvent(context, id, {
    content: { type, facts: {}, parts: {} },
    repeats: (event) => event.type === type && event.seq >= known,
    guard(events) {
      const freezes = events.filter((event) => event.type === 'frozen');
      ensure(!frozen || freezes.length < MOST_FREEZES, 'case-full');
      return [];
    },
    alongside: async ({ time }) => [
      { do: 'freeze-case', id, at: frozen ? time : null },
      ...(frozen ? await keptLonger(context, id) : []),
    ],
  });
};

/**
 * Returns the changes that postpone the expiry of a frozen case's deliveries. The longer period
 * counts from each delivery's arrival, so that repeated freezes cannot keep data for ever.
 */
async function keptLonger(context: Context, caseId: string): Promise<Change[]> {
  // The events are read loosely, so that data which a newer release recorded is kept too.
  const events = (await context.store.events(caseId)).map((jws) =>
    ANY_EVENT.schema.parse(decodeJwt(jws)),
  );
  return (await context.store.deliveries(caseId)).flatMap(({ id, seq, expiresAt: due }) => {
    const event = events.find((one) => one.seq === seq);
    if (!event || event.type === 'forwarded') return [];
    const wanted = after(new Date(event.time), context.config.retention.frozenDays * DAY);
    const expiresAt = new Date(Math.min(wanted.getTime(), caseExpiry(context).getTime()));
    return expiresAt > due ? { do: 'keep-delivery' as const, id, expiresAt } : [];
  });
}

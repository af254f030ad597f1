import { ensure, HandbackError } from '@/lib/core/errors';
import { toInstant } from '@/lib/core/time';
import type { StoredBlob } from '../blobs/blobs';
import { signedChain } from '../cases/history';
import { forLink, fromCompany } from '../cases/parts';
import * as retention from '../cases/retention';
import type { Context } from '../context';
import type { Handler } from './handler';

/**
 * Returns a case's signed chain, stamps and committed deliveries. It writes nothing, so a mail
 * scanner that opens the link leaves no trace.
 */
export const readCase: Handler<'readCase'> = async (context, { caseRow }) => ({
  ...(await signedChain(context, caseRow.id)),
  stamps: (await context.store.stamps(caseRow.id)).map(({ digest, proof, token }) => ({
    digest,
    ots: proof ?? undefined,
    tsr: token ?? undefined,
  })),
  deliveries: (await context.store.deliveries(caseRow.id))
    .filter(({ seq }) => seq !== null)
    .map(({ id, expiresAt }) => ({ id, expiresAt: toInstant(expiresAt) })),
  expiresAt: toInstant(caseRow.expiresAt),
});

export const readLetter: Handler<'readLetter'> = (context, { caseRow }) =>
  storedPart(context, caseRow.id, 'letter');

export const readPart: Handler<'readPart'> = (context, { caseRow, params }) =>
  storedPart(context, caseRow.id, params.commitment, fromCompany(params.commitment));

export const readMessage: Handler<'readMessage'> = (context, { caseRow, params }) =>
  storedPart(context, caseRow.id, forLink(params.commitment));

export const changeOwner: Handler<'changeOwner'> = async ({ store }, { caseRow, body }) => {
  const change = { id: caseRow.id, from: caseRow.ownerHash, to: body.ownerTokenHash };
  ensure(await store.apply({ do: 'change-owner', ...change }), 'token-invalid');
};

export const deleteCase: Handler<'deleteCase'> = async (context, { caseRow }) => {
  await retention.deleteCase(context, caseRow.id);
};

/** Returns the first of the named parts that exists, or throws `not-found`. */
async function storedPart(
  { store }: Context,
  caseId: string,
  ...names: string[]
): Promise<StoredBlob> {
  for (const name of names) {
    const content = await store.part(caseId, name);
    if (content) return { content, size: content.length };
  }
  throw new HandbackError('not-found');
}

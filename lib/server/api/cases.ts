import { ensure, HandbackError } from '@/lib/core/errors';
import { toInstant } from '@/lib/core/time';
import type { StoredBlob } from '../blobs/blobs';
import { forLink, fromCompany, signedChain } from '../cases/chain';
import * as retention from '../cases/retention';
import type { Context } from '../context';
import type { Handler } from '../http/handler';

/** Reading writes nothing, so a mail scanner that opens the link leaves no trace. */
export const readCase: Handler<'readCase'> = async (context, { record }) => ({
  ...(await signedChain(context, record.id)),
  stamps: (await context.store.stamps(record.id)).map(({ digest, proof, token }) => ({
    digest,
    ots: proof ?? undefined,
    tsr: token ?? undefined,
  })),
  deliveries: (await context.store.deliveries(record.id))
    .filter(({ seq }) => seq !== null)
    .map(({ id, expiresAt }) => ({ id, expiresAt: toInstant(expiresAt) })),
  expiresAt: toInstant(record.expiresAt),
});

export const readLetter: Handler<'readLetter'> = (context, { record }) =>
  storedPart(context, record.id, 'letter');

export const readPart: Handler<'readPart'> = (context, { record, params }) =>
  storedPart(context, record.id, params.commitment, fromCompany(params.commitment));

export const readMessage: Handler<'readMessage'> = (context, { record, params }) =>
  storedPart(context, record.id, forLink(params.commitment));

export const changeOwner: Handler<'changeOwner'> = async ({ store }, { record, body }) => {
  const change = { id: record.id, from: record.ownerHash, to: body.ownerTokenHash };
  ensure(await store.apply({ do: 'change-owner', ...change }), 'token-invalid');
};

export const deleteCase: Handler<'deleteCase'> = async (context, { record }) => {
  await retention.deleteCase(context, record.id);
};

/** The first of these that exists. */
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

import type { MadeToken, TokenListing } from '@/lib/core/api/token-endpoints';
import { ensure } from '@/lib/core/errors';
import { writeToken } from '@/lib/core/keys/issued-token';
import { newId } from '@/lib/core/keys/printed-code';
import { after, DAY, toInstant } from '@/lib/core/time';
import type { Context } from '../context';
import { applyGuarded, type Guard } from '../store/guarded';
import type { Change, TokenOwner, TokenRow } from '../store/store';
import { charges, counterKey, use } from './rate-limit';
import { sealTicket, type Ticket } from './tickets';

// A company token or an upload token is a ticket that also has a row in the database, so that it
// can be listed and revoked.

const MOST_TOKENS = 20;
const KINDS = {
  company: { purpose: 'company-token', via: 'company-token', lifetime: 365 * DAY },
  upload: { purpose: 'ticket', via: 'upload-token', lifetime: 30 * DAY },
} as const;

export const tokenOwnerOf = (
  context: Context,
  { address }: Pick<Ticket, 'address'>,
): TokenOwner => ({
  holder: counterKey(context, 'token-holder', address),
});

const listing = ({ id, createdAt, expiresAt }: TokenRow): TokenListing => ({
  id,
  createdAt: toInstant(createdAt),
  expiresAt: toInstant(expiresAt),
});

export const listTokens = async (context: Context, owner: TokenOwner): Promise<TokenListing[]> =>
  (await context.store.tokens(owner)).filter((row) => row.expiresAt > context.now()).map(listing);

/**
 * Issues a company token, or an upload token if `owner` is a case. The token inherits the fields of
 * `parent`, and becomes invalid if `parent` is revoked. The change that `alongside` returns is
 * applied in the same transaction.
 */
export async function makeToken(
  context: Context,
  owner: TokenOwner,
  parent: Ticket,
  alongside?: (row: TokenRow) => Promise<Change>,
): Promise<MadeToken> {
  const kind = 'holder' in owner ? 'company' : 'upload';
  const { purpose, via, lifetime } = KINDS[kind];
  const guard: Guard = async () => {
    ensure((await listTokens(context, owner)).length < MOST_TOKENS, 'too-many-tokens', {
      limit: MOST_TOKENS,
    });
    return [
      ...(await charges(context, use('tokens', ...Object.values(owner)))),
      { do: 'limit-tokens', owner, now: context.now(), most: MOST_TOKENS },
    ];
  };

  const createdAt = context.now();
  const expiresAt = after(createdAt, lifetime);
  const row = { id: newId(), holder: null, caseId: null, ...owner, createdAt, expiresAt };
  const sealed = await sealTicket(context, purpose, {
    ...parent,
    via,
    needs: [...(parent.needs ?? []), row.id],
    expiresAt: toInstant(expiresAt),
  });
  const changes = alongside ? [await alongside(row)] : [];
  ensure(
    await applyGuarded(context.store, guard, { do: 'add-token', row }, ...changes),
    'case-deleted',
  );
  return { ...listing(row), token: writeToken(kind, row.id, context.config.origin, sealed) };
}

/** Revokes a token if it belongs to `owner`. Does nothing otherwise, or if it is already gone. */
export async function revokeToken(context: Context, owner: TokenOwner, id: string): Promise<void> {
  if ((await context.store.tokens(owner)).some((row) => row.id === id))
    await context.store.apply({ do: 'delete-token', id });
}

import { ensure } from '@/lib/core/errors';
import { fetchHeader } from '@/lib/core/timestamp/header-source';
import { spend, use } from '../access/rate-limit';
import type { Handler } from './handler';

/** So that a verifier's browser need not contact a third party, nor know a node's login. */
export const readBlockHeader: Handler<'readBlockHeader'> = async (
  context,
  { params: { height } },
) => {
  const source = context.config.headerSource;
  ensure(source && /^\d{1,8}$/.test(height), 'not-found');
  await spend(context, use('lookups'));
  return { header: await fetchHeader(source, Number(height), context.fetch) };
};

import { ensure } from '@/lib/core/errors';
import { fetchHeader } from '@/lib/core/timestamp/header-source';
import { spend, use } from '../access/rate-limit';
import type { Handler } from './handler';

/**
 * Fetches a Bitcoin block header for the verifier page, so that the browser need not contact a
 * third party or know the login of the operator's Bitcoin node.
 */
export const readBlockHeader: Handler<'readBlockHeader'> = async (
  context,
  { params: { height } },
) => {
  const source = context.config.headerSource;
  ensure(source && /^\d{1,8}$/.test(height), 'not-found');
  await spend(context, use('lookups'));
  return { header: await fetchHeader(source, Number(height), context.fetch) };
};

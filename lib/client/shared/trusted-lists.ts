import type { Countersigned } from '@/lib/core/request/countersigned';
import { joinTrust, type Trust } from '@/lib/core/verify/trust';
import type { Api } from '../transport/api';

/**
 * Returns the instance's copy of the trusted lists, which is fetched only if the letter has an
 * added signature. If the fetch fails, the result has no lists, and less can be confirmed.
 */
export async function trustFor(api: Api, { signatures }: Countersigned): Promise<Trust> {
  const lists =
    signatures.length > 0 && (await api.call('readTrustedLists', {}).catch(() => undefined));
  return joinTrust({ lists: lists ? lists.countries : [] });
}

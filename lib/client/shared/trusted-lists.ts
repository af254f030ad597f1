import type { Countersigned } from '@/lib/core/request/countersigned';
import { joinTrust, type Trust } from '@/lib/core/verify/trust';
import type { Api } from '../transport/api';

/** The instance's copy of the trusted lists, fetched only for a signature. Without it, less is confirmed. */
export async function trustFor(api: Api, { signatures }: Countersigned): Promise<Trust> {
  const lists =
    signatures.length > 0 && (await api.call('readTrustedLists', {}).catch(() => undefined));
  return joinTrust({ lists: lists ? lists.countries : [] });
}

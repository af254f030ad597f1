import type {
  BodyOf,
  CallerOf,
  EndpointName,
  ParamsOf,
  ResponseOf,
} from '@/lib/core/api/endpoints';
import type { Grants } from '../access/callers';
import type { StoredBlob } from '../blobs/blobs';
import type { UnreadBody } from '../blobs/unread-body';
import type { Context } from '../context';

export type Call<Name extends EndpointName> = Grants[CallerOf<Name>] & {
  readonly params: ParamsOf<Name>;
  readonly body: BodyOf<Name, UnreadBody>;
};

/** By the time that a handler runs, its caller is authorised and its body has the right shape. */
export type Handler<Name extends EndpointName> = (
  context: Context,
  call: Call<Name>,
) => Promise<ResponseOf<Name, StoredBlob>>;

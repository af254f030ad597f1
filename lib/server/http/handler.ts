import type {
  BodyOf,
  CallerOf,
  EndpointName,
  ParamsOf,
  ResponseOf,
} from '@/lib/core/api/endpoints';
import type { Grants } from '../access/callers';
import type { StoredBlob } from '../blobs/blobs';
import type { Context } from '../context';

/** A raw body that has not been read yet. */
export interface Upload {
  /** As the caller states it. Where they need not, it is known once the body is read. */
  readonly sha256: string;
  readonly length?: number;
  readonly tag?: string;
  /** Yields the body, and throws if it passes `limit` or ends with another digest. */
  read(limit: number): AsyncIterable<Uint8Array>;
}

export type Call<Name extends EndpointName> = Grants[CallerOf<Name>] & {
  readonly params: ParamsOf<Name>;
  readonly body: BodyOf<Name, Upload>;
};

/** By the time that a handler runs, its caller is authorised and its body has the right shape. */
export type Handler<Name extends EndpointName> = (
  context: Context,
  call: Call<Name>,
) => Promise<ResponseOf<Name, StoredBlob>>;

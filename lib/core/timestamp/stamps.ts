import type { Bytes } from '../bytes';

/** The timestamps of one file, under the extensions that they have in a bundle. */
export interface Stamps {
  /** An OpenTimestamps proof. */
  readonly ots?: Bytes;
  /** An RFC 3161 response. */
  readonly tsr?: Bytes;
}

export const STAMP_KINDS = ['ots', 'tsr'] as const;

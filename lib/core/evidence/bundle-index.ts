import * as z from 'zod';
import type { Bytes } from '../bytes';
import { ensure, HandbackError } from '../errors';
import { type EventType, traitsOf } from '../events/types';
import { sha256 } from '../keys/hash';
import { type InstanceKey, instanceKey } from '../keys/instance-key';
import { type TemplateName, TEMPLATES } from '../request/templates/table';
import { decodeJson, digest, encodeReadableJson, id } from '../schema';

// The verifiers of version 1 report all unknown content as forged, and the copies that were handed
// out cannot be changed. They give no verdict at all, however, on an archive without `bundle.json`.
// A bundle with content that they do not know therefore names its index `bundle-2.json`.

const VERSIONS = [1, 2] as const;
export type BundleVersion = (typeof VERSIONS)[number];

export const NEWEST_BUNDLE = 2 satisfies BundleVersion;

export const indexPath = (version: BundleVersion): string =>
  version === 1 ? 'bundle.json' : `bundle-${version}.json`;

/**
 * Returns the oldest version that can hold this content, so that as many verifiers as possible can
 * read the bundle.
 */
export const versionFor = (
  template: TemplateName,
  events: readonly { readonly type: EventType }[],
): BundleVersion =>
  Math.max(
    TEMPLATES[template].since,
    ...events.map(({ type }) => traitsOf(type).since),
  ) as BundleVersion;

/**
 * Returns a bundle's version. Throws if the archive is not a bundle, or has only the index of a
 * later version.
 */
export function versionOf(files: ReadonlyMap<string, Bytes>): BundleVersion {
  const version = VERSIONS.find((one) => files.has(indexPath(one)));
  if (version) return version;
  const isNewer = [...files.keys()].some((path) => /^bundle-\d+\.json$/.test(path));
  throw new HandbackError(isNewer ? 'evidence-newer' : 'not-evidence');
}

/** The index is not signed, and proves nothing. It only says what the archive should hold. */
const indexSchema = z.strictObject({
  v: z.literal(VERSIONS),
  case: id,
  instanceKey: z.strictObject(instanceKey.shape),
  files: z.record(z.string(), digest),
});

type Index = z.infer<typeof indexSchema>;

export function writeIndex(
  v: BundleVersion,
  caseId: string,
  key: InstanceKey,
  files: ReadonlyMap<string, Bytes>,
): Bytes {
  const digests = Object.fromEntries([...files].map(([path, content]) => [path, sha256(content)]));
  return encodeReadableJson({ v, case: caseId, instanceKey: key, files: digests } satisfies Index);
}

export function readIndex(json: Bytes, version: BundleVersion): Index {
  const index = decodeJson(indexSchema, json, 'bundle-index-invalid');
  ensure(index.v <= version, 'bundle-index-invalid', { reason: `v: must not be above ${version}` });
  return index;
}

import { append } from '../log/entry';
import { namesOf, type VaultCase, type VaultDocument } from './document';
import { outlineIn } from './statements';

const union = <T>(keyOf: (item: T) => string, ...lists: (readonly T[] | undefined)[]): T[] => [
  ...new Map(lists.flatMap((list = []) => list).map((item) => [keyOf(item), item])).values(),
];

const byId = ({ id }: { id: string }): string => id;

/**
 * Returns a document with the contents and slots of both vaults. Where they conflict, `kept` wins.
 */
export function mergedVault(
  kept: VaultDocument,
  other: VaultDocument,
  time: string,
): VaultDocument {
  const log = [...kept.log];
  append(log, [...other.log, { type: 'keys' }], time);
  const signedAt = (entry: VaultCase): string => outlineIn(entry)?.time ?? '';
  return {
    ...other,
    ...kept,
    names: union(String, namesOf(kept), namesOf(other)),
    profile: kept.profile ?? other.profile,
    passkeys: union(byId, other.passkeys, kept.passkeys).sort((a, b) =>
      a.addedAt.localeCompare(b.addedAt),
    ),
    slots: [...kept.slots, ...other.slots.map((slot) => ({ ...slot, merged: true }))],
    cases: union(byId, other.cases, kept.cases).sort((a, b) =>
      signedAt(a).localeCompare(signedAt(b)),
    ),
    unsent: union(({ entry }) => entry.id, other.unsent, kept.unsent),
    moved: union(byId, other.moved, kept.moved).map((one) => ({
      ...other.moved?.find(({ id }) => id === one.id),
      ...one,
    })),
    log,
  };
}

import { statementIn } from '@/lib/core/vault/statements';
import type { Vault } from '../vault/vault';
import { OwnCase } from './own-case';
import { StoredCase } from './stored-case';

const opened = new WeakMap<Vault, Map<string, StoredCase>>();

/**
 * Returns every case in the vault, newest first. A case stays the same object while its keys do, so
 * that it keeps the parts that it has fetched.
 */
export function allCasesIn(vault: Vault): StoredCase[] {
  const known = opened.get(vault) ?? new Map<string, StoredCase>();
  opened.set(vault, known);
  const { cases, unsent = [] } = vault.document;
  // `waitingIn` lists the unsent requests that can be read. The others are listed here, so that
  // they can be deleted.
  const unreadable = unsent
    .map(({ entry }) => entry)
    .filter((entry) => cases.every(({ id }) => id !== entry.id) && !statementIn(entry));
  return [...cases, ...unreadable]
    .map((entry) => {
      const name = JSON.stringify([entry.id, entry.ownerToken, entry.taken, entry.idToken]);
      const stored =
        known.get(name) ?? new (statementIn(entry) ? OwnCase : StoredCase)(vault, entry);
      known.set(name, stored);
      return stored;
    })
    .reverse();
}

/** Returns the cases whose statements this version can read, newest first. */
export const casesIn = (vault: Vault): OwnCase[] =>
  allCasesIn(vault).filter((stored) => stored instanceof OwnCase);

/**
 * Finds the request that took the place of one that never arrived: its correction, or else a later
 * request to the same company. `own` is absent if the replacement has been deleted.
 */
export function replacementOf({
  vault,
  statement,
  noted,
}: OwnCase): { id: string; own?: OwnCase } | undefined {
  const cases = casesIn(vault);
  const later = cases.slice(
    0,
    cases.findIndex(({ entry }) => entry.id === statement.case),
  );
  const id =
    noted.replacedBy ??
    (
      later.findLast((other) => other.statement.supersedes === statement.case) ??
      later.findLast((other) => other.statement.controller.name === statement.controller.name)
    )?.entry.id;
  return id === undefined ? undefined : { id, own: cases.find(({ entry }) => entry.id === id) };
}

export async function deleteEverything(vault: Vault): Promise<void> {
  // Each deletion reads the vault again, so cases that another device added are caught too.
  await vault.update(() => undefined);
  for (let [next] = allCasesIn(vault); next; [next] = allCasesIn(vault)) await next.delete();
  await vault.delete();
}

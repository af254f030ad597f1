import type { InstanceDescription } from '@/lib/core/api/instance';
import type { Bytes } from '@/lib/core/bytes';
import { ensure, isHandbackError } from '@/lib/core/errors';
import { append, idOf, type LogEntry } from '@/lib/core/log/entry';
import { ensurePassphrase, sealExport } from '@/lib/core/log/envelope';
import { type ExportedCase, type Imported, migrationObject } from '@/lib/core/log/migration';
import { toTransaction } from '@/lib/core/log/transactions';
import { encodeJson } from '@/lib/core/schema';
import type { Texts } from '@/lib/core/text/texts';
import type { MovedCase } from '@/lib/core/vault/document';
import type { CaseRecord } from '../../shared/case-record';
import { unlessOffline } from '../../transport/retry';
import { gatherEvidence } from '../case/complaint';
import { OwnCase } from '../case/own-case';
import type { StoredCase } from '../case/stored-case';
import { unreadEvidence } from '../case/unread-evidence';
import { allCasesIn } from '../case/vault-cases';
import { logEvents } from '../log/catch-up';
import type { Vault } from './vault';

/**
 * The largest size of a vault after an import. It leaves a third of the server's limit free for
 * future requests.
 */
const MOST_RESTORED_BYTES = 2_000_000;

export async function exportLog(
  vault: Vault,
  entries: readonly LogEntry[],
  passphrase: string,
): Promise<string> {
  const file = await sealExport(entries.map(toTransaction), passphrase);
  await noteExport(vault);
  return file;
}

/**
 * Logs an export, and ignores failure, because a vault that is too full for this entry must still
 * be exportable.
 */
const noteExport = (vault: Vault): Promise<void> =>
  vault.log({ type: 'export' }).catch(() => undefined);

const isUnanswered = ({ state }: CaseRecord): boolean =>
  state.answers.length === 0 && !['settled', 'withdrawn'].includes(state.stage);

/**
 * Says whether a case still awaits its answer, and how to gather its evidence. It also brings the
 * log up to date.
 */
async function stateOf(
  stored: StoredCase,
  instance: InstanceDescription,
  texts?: Texts,
): Promise<{ open: boolean; gather?: () => Promise<Bytes> }> {
  try {
    const record = await stored.recordIfHeld(instance);
    if (!record || !(stored instanceof OwnCase)) return { open: false };
    await logEvents(stored, record, texts).catch(unlessOffline);
    const gather = async (): Promise<Bytes> =>
      (await gatherEvidence(stored, instance, { manifests: true })).bundle;
    return { open: isUnanswered(record), gather };
  } catch (error) {
    if (!isHandbackError(error, 'unsupported')) throw error;
    // The unknown content may be the answer, so the export does not say that there was none.
    return { open: false, gather: () => unreadEvidence(stored, instance) };
  }
}

/**
 * Returns an encrypted migration object or, with keys and evidence, a full backup. Neither holds a
 * token with which someone could act as the person on the server.
 */
export async function exportAll(
  vault: Vault,
  kind: 'migration' | 'backup',
  passphrase: string,
  { texts, onUnread }: { texts?: Texts; onUnread?: (company: string) => void } = {},
): Promise<string> {
  ensurePassphrase(passphrase);
  await vault.refresh();
  const instance = await vault.api.call('describeInstance', {});
  const listed = ({ id, statement, open, caseKey, idToken }: MovedCase): ExportedCase => ({
    id,
    statement,
    open,
    ...(kind === 'backup' && { caseKey, idToken }),
  });

  const cases = (vault.document.moved ?? []).map(listed);
  for (const stored of allCasesIn(vault).reverse()) {
    const unread = (error: unknown): undefined => {
      unlessOffline(error);
      onUnread?.(stored.name);
    };
    const { open, gather } = await stateOf(stored, instance, texts).catch((error: unknown) => {
      // A record that cannot be read shows no answer, so the next instance should offer a fresh
      // request.
      unread(error);
      return { open: true, gather: undefined };
    });
    const evidence = kind === 'backup' ? await gather?.().catch(unread) : undefined;
    cases.push({ ...listed({ ...stored.entry, open }), evidence });
  }
  const file = await sealExport(migrationObject(kind, vault.document.log, cases), passphrase);
  await noteExport(vault);
  return file;
}

/**
 * Adds an import to the vault. It removes nothing, and is safe to repeat. Evidence is too large for
 * a vault, and stays in the imported file.
 */
export function restoreInto(
  vault: Vault,
  { cases, log }: Imported,
  withLog: boolean,
): Promise<void> {
  return vault.update((document, time) => {
    const moved = new Map(document.moved?.map((one) => [one.id, one]));
    for (const { id, statement, open, caseKey, idToken } of cases) {
      const before = moved.get(id);
      if (!document.cases.some((own) => own.id === id))
        moved.set(id, {
          id,
          statement,
          open,
          caseKey: before?.caseKey ?? caseKey,
          idToken: before?.idToken ?? idToken,
        });
    }
    document.moved = [...moved.values()];
    append(
      document.log,
      [...(withLog ? log.map((entry) => ({ ...entry, id: idOf(entry) })) : []), { type: 'import' }],
      time,
    );
    ensure(encodeJson(document).length <= MOST_RESTORED_BYTES, 'import-too-large');
  });
}

export const removeFromLog = (vault: Vault, entries: readonly LogEntry[]): Promise<void> =>
  vault.update((document) => {
    const ids = new Set(entries.map(idOf));
    document.log = document.log.filter((entry) => !ids.has(idOf(entry)));
  });

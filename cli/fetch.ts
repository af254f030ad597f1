import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { OwnCase } from '@/lib/client/person/case/own-case';
import { allCasesIn } from '@/lib/client/person/case/vault-cases';
import { Vault } from '@/lib/client/person/vault/vault';
import { Inbox } from '@/lib/client/receiver/inbox';
import { safeFileName } from '@/lib/core/delivery/safe-paths';
import { errorText } from '@/lib/core/error-text';
import { type ErrorCode, isHandbackError } from '@/lib/core/errors';
import { eventsOfType } from '@/lib/core/events/chain';
import { readRecoveryCode } from '@/lib/core/keys/recovery-code';
import { decodeTextFile } from '@/lib/core/text/decode';
import { cleanLine } from '@/lib/core/text/line';
import { readInboxCode } from '@/lib/core/transfer/inbox';
import { recoverySecret } from '@/lib/core/vault/slot';
import { Settings } from '@/lib/server/settings/reader';
import { UsageError } from './failure';
import type { FetchOptions } from './fetch-options';
import { siteAt } from './open-request';
import { ensureFolder, readFile } from './read-file';
import { removeAbandoned, saveDelivery } from './save-folder';
import { askSecret, interruption, megabytes } from './terminal';

interface Place {
  readonly case: string;
  readonly company: string;
  readonly delivery?: string;
}

export async function fetchDeliveries(site: string, options: FetchOptions): Promise<void> {
  // Node 20's `DecompressionStream` buffers up to a gigabyte ahead of its reader. With the global
  // removed, OpenPGP.js uses its own decompressor.
  Reflect.deleteProperty(globalThis, 'DecompressionStream');
  const api = siteAt(site);
  const typed = await givenCode(options);
  const inboxCode = await Promise.resolve(typed)
    .then(readInboxCode)
    .catch(() => undefined);
  if (inboxCode) {
    const inbox = await Inbox.open(api, inboxCode);
    await ensureFolder(options.to);
    removeAbandoned(options.to);
    return (await import('./fetch-inbox')).fetchArrivals(inbox, options);
  }
  const code = readRecoveryCode(typed);
  if (options.accept ?? options.decline)
    throw new UsageError('--accept and --decline go with an inbox code.');
  const vault = await Vault.unlock(api, recoverySecret(code));
  const instance = await api.call('describeInstance', {});
  await ensureFolder(options.to);

  removeAbandoned(options.to);

  const signal = interruption();
  const saved: (Place & { folder: string; files: number; bytes: number })[] = [];
  const failed: (Place & { code: ErrorCode; message: string })[] = [];
  // One company's broken delivery must not keep the others from being saved.
  const attempt = <T>(place: Place, work: () => Promise<T>): Promise<T | undefined> =>
    work().catch((error: unknown) => {
      if (!isHandbackError(error) || error.code === 'cancelled') throw error;
      if (error.code === 'case-unknown' || error.code === 'case-deleted') return undefined;
      failed.push({ ...place, code: error.code, message: errorText(error) });
      console.error(cleanLine(`Not saved: ${place.company} (${place.case}): ${errorText(error)}`));
      return undefined;
    });

  for (const own of allCasesIn(vault).reverse()) {
    const ofCase = { case: own.entry.id, company: own.name };
    const record = await attempt(ofCase, () => own.record(instance));
    if (!record || !(own instanceof OwnCase)) continue;
    for (const event of eventsOfType(record.chain, 'delivered')) {
      const { delivery } = event.facts;
      const folder = resolve(options.to, folderOf(own), `${event.time.slice(0, 10)} ${delivery}`);
      if (existsSync(folder) || !record.deliveries.some(({ id }) => id === delivery)) continue;
      await attempt({ ...ofCase, delivery }, async () => {
        const { files, bytes } = await saveDelivery(
          await own.delivery(event),
          ofCase.company,
          options.to,
          folder,
          signal,
        );
        saved.push({ ...ofCase, delivery, folder, files, bytes });
        if (!options.json) console.log(`Saved ${folder} (${megabytes(bytes)})`);
      });
    }
  }
  if (options.json) console.log(JSON.stringify({ saved, failed }));
  else if (saved.length + failed.length === 0) console.log('Nothing new.');
  process.exitCode = failed.length > 0 ? 1 : 0;
}

const folderOf = ({ statement }: OwnCase): string =>
  safeFileName(`${Array.from(statement.controller.name).slice(0, 50).join('')} ${statement.case}`);

/**
 * Reads a code from the file, the environment or a prompt. It may be a recovery code or an inbox
 * code, which the caller tells apart by their checksums.
 */
async function givenCode({ codeFile }: FetchOptions): Promise<string> {
  const settings = new Settings(process.env);
  const text =
    codeFile === undefined
      ? (settings.text('HANDBACK_RECOVERY_CODE') ??
        settings.text('HANDBACK_INBOX_CODE') ??
        (await askSecret('Recovery code or inbox code:')))
      : decodeTextFile(await readFile(codeFile, 100_000));
  if (text === undefined)
    throw new UsageError(
      'Give the recovery code in HANDBACK_RECOVERY_CODE, an inbox code in HANDBACK_INBOX_CODE, or either in a file with --code-file.',
    );
  // The saved recovery sheet has other text around its code.
  return /\b\w{5}(-\w{5}){7}\b/.exec(text)?.[0] ?? text;
}

import { decodeJwt } from 'jose';
import { ensure } from '@/lib/core/errors';
import { aboutCase, append } from '@/lib/core/log/entry';
import { draftOf } from '@/lib/core/request/draft';
import type { RequestContent, Statement } from '@/lib/core/request/statement';
import { after, DAY, toInstant } from '@/lib/core/time';
import { statementIn } from '@/lib/core/vault/statements';
import type { Vault } from '../vault/vault';
import { wasSent } from './send-request';
import { progressSchema } from './unsent-progress';

/**
 * A request that is signed, and waits in the vault for a proof of identity. `UnsentRequest` works
 * on one.
 */
export interface WaitingRequest {
  readonly statement: Statement;
  /**
   * The server accepts the request until this time, a day after the mailbox was confirmed. After
   * that it must be signed again.
   */
  readonly sendBy: string;
  /**
   * Whether the request has a login or a signature. These are bound to this exact request, and
   * cannot be moved to another.
   */
  readonly hasProof: boolean;
}

/**
 * Lists the waiting requests that this version can read. One that the server refused is also among
 * the cases.
 */
export const waitingIn = ({ document: { unsent = [] } }: Vault): WaitingRequest[] =>
  unsent.flatMap(({ entry, progress }) => {
    const statement = statementIn(entry);
    if (!statement) return [];
    const { proofs, remote, letterSignature } = progressSchema.safeParse(progress).data ?? {};
    const confirmedAt =
      proofs?.mailbox && decodeJwt<{ confirmedAt: string }>(proofs.mailbox).confirmedAt;
    return {
      statement,
      sendBy: toInstant(after(new Date(confirmedAt ?? statement.time), DAY)),
      // A letter is signed when it is downloaded, and the person may have a signed copy of it.
      hasProof: Boolean(proofs?.eid ?? remote?.chosen?.signature ?? letterSignature),
    };
  });

export const asksTheSame = ({ statement }: WaitingRequest, content: RequestContent): boolean =>
  JSON.stringify(draftOf(statement)) === JSON.stringify(draftOf(content));

/**
 * Deletes a waiting request, and the case entry that a refused attempt to send it may have left in
 * the vault. Throws if the request has been sent.
 */
export async function deleteWaiting(vault: Vault, { statement }: WaitingRequest): Promise<void> {
  const id = statement.case;
  await vault.refresh();
  ensure(!(await wasSent(vault, id)), 'request-sent');
  await vault.update((document, time) => {
    document.unsent = document.unsent?.filter(({ entry }) => entry.id !== id);
    document.cases = document.cases.filter((entry) => entry.id !== id);
    append(
      document.log,
      [{ ...aboutCase(statement), type: 'deletion', id: `${id}.deleted` }],
      time,
    );
  });
}

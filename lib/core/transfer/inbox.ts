import * as z from 'zod';
import { type Branded, type Bytes, fromUtf8, utf8 } from '../bytes';
import { proofsSchema } from '../identity/proofs';
import { type CaseKey, exportCaseKey, importCaseKey } from '../keys/case-key';
import { type CodeFormat, newCode, readCode } from '../keys/printed-code';
import { seal, sealingKey, unseal } from '../keys/seal';
import { deriveToken, type Token } from '../keys/token';
import { bytes, count, id, instant } from '../schema';

/** The printed code that opens a receiver's inbox, as a recovery code opens a person's vault. */
export type InboxCode = Branded<string, 'inbox code'>;
export type InboxToken = Token<'inbox'>;

const FORMAT: CodeFormat = {
  prefix: 'hbinbox',
  randomSymbols: 33,
  wrongLength: 'inbox-code-length',
  typo: 'inbox-code-typo',
};

export const newInboxCode = (): InboxCode => newCode(FORMAT) as InboxCode;

export const readInboxCode = (typed: string): InboxCode => readCode(FORMAT, typed) as InboxCode;

export const inboxToken = (code: InboxCode): InboxToken => deriveToken(utf8(code), 'inbox/token');

export const sealInboxKey = (code: InboxCode, key: CaseKey): Promise<Bytes> =>
  seal(sealingKey(utf8(code), 'inbox/key'), 'inbox', utf8(exportCaseKey(key)));

export const openInboxKey = async (code: InboxCode, sealed: Bytes): Promise<CaseKey> =>
  importCaseKey(
    fromUtf8(await unseal(sealingKey(utf8(code), 'inbox/key'), 'inbox', sealed, 'key-invalid')),
  );

/**
 * An inbox entry that announces a transfer. It is encrypted to the receiver, so that no database
 * row links an inbox to a case.
 */
export const arrivalSchema = z.object({
  /** This is 1. An arrival of a later version is still listed, and fails only when it is opened. */
  v: count,
  case: id,
  /** The sequence number of the transfer's event. */
  seq: count,
  time: instant,
  ticket: z.string(),
});

export type Arrival = z.infer<typeof arrivalSchema>;

/**
 * The cover, which tells a receiver whose data it gets. A receiver does not get the letter, because
 * the letter contains the company's link.
 */
export const coverSchema = z.object({ v: z.literal(1), statement: bytes, proofs: proofsSchema });

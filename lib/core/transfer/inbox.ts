import * as z from 'zod';
import { type Branded, type Bytes, fromUtf8, utf8 } from '../bytes';
import { proofsSchema } from '../identity/proofs';
import { type CaseKey, exportCaseKey, importCaseKey } from '../keys/case-key';
import { type CodeFormat, newCode, readCode } from '../keys/printed-code';
import { seal, sealingKey, unseal } from '../keys/seal';
import { deriveToken, type Token } from '../keys/token';
import { bytes, count, id, instant } from '../schema';

/** To a receiver what the recovery code is to a person. */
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

/** Encrypted to the receiver, so that no row of the database joins an inbox to a case. */
export const arrivalSchema = z.object({
  v: z.literal(1),
  case: id,
  /** The event of the transfer. */
  seq: count,
  time: instant,
  ticket: z.string(),
});

export type Arrival = z.infer<typeof arrivalSchema>;

/** Tells a receiver whose data this is. Not the letter, which holds the link. */
export const coverSchema = z.object({ v: z.literal(1), statement: bytes, proofs: proofsSchema });

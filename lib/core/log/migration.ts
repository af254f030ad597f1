import * as z from 'zod';
import type { Bytes } from '../bytes';
import { ensure } from '../errors';
import { bytes, parse } from '../schema';
import { type MovedCase, movedCase } from '../vault/document';
import { outlineIn } from '../vault/statements';
import type { LogEntry } from './entry';
import { readTransactions, toTransaction } from './transactions';

/**
 * Handback's own member of a migration object. Only a full backup has keys, tokens or evidence in
 * it.
 */
const ownPart = z.object({
  v: z.literal(1),
  kind: z.enum(['migration', 'backup']),
  cases: z.array(movedCase.extend({ evidence: bytes.optional() })),
});

export type ExportedCase = MovedCase & { readonly evidence?: Bytes };

/**
 * Builds a TS10 migration object. A wallet can read either kind, and finds no credentials in it.
 */
export const migrationObject = (
  kind: 'migration' | 'backup',
  log: readonly LogEntry[],
  cases: ExportedCase[],
): object => ({
  transactionLog: log.map(toTransaction),
  listOfCredentials: [],
  nonDeviceBoundCredentials: [],
  handback: ownPart.encode({ v: 1, kind, cases }),
});

export interface Imported {
  readonly kind: 'log' | 'migration' | 'backup';
  readonly log: readonly LogEntry[];
  readonly skipped: number;
  readonly cases: readonly ExportedCase[];
}

export function readImport(content: unknown, language?: string): Imported {
  const { entries: log, skipped } = readTransactions(content, language);
  if (!(content instanceof Object && 'handback' in content))
    return { kind: 'log', log, skipped, cases: [] };
  const { kind, cases } = parse(ownPart, content.handback, 'export-unknown');
  // A case whose statement cannot be read is kept as it is, and does not hold up the others.
  ensure(
    cases.every((one) => (outlineIn(one)?.case ?? one.id) === one.id),
    'export-damaged',
  );
  return { kind, log, skipped, cases };
}

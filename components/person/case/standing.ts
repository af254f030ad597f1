import { type Turn, turnOf } from '@/lib/client/person/case/case-standing';
import { OwnCase } from '@/lib/client/person/case/own-case';
import type { StoredCase } from '@/lib/client/person/case/stored-case';
import { replacementOf } from '@/lib/client/person/case/vault-cases';
import type { CaseRecord } from '@/lib/client/shared/case-record';
import { isDefinite, isHandbackError } from '@/lib/core/errors';
import type { Tone } from '../../ui/notice';

/** Where a case stands, or why a case in the vault has no record to say so. */
export type Standing =
  Turn | 'replaced' | 'unsent' | 'expired' | 'unreachable' | 'unreadable' | 'unsupported';

export const TONES: Record<Standing, Tone> = {
  ready: 'warn',
  sending: 'info',
  waiting: 'info',
  delayed: 'warn',
  overdue: 'warn',
  unsent: 'warn',
  expired: 'warn',
  bounced: 'bad',
  unreadable: 'bad',
  delivered: 'good',
  extended: 'info',
  'badly-extended': 'info',
  complained: 'info',
  withdrawn: 'info',
  'no-data': 'info',
  'answered-elsewhere': 'info',
  asked: 'warn',
  account: 'warn',
  paused: 'warn',
  reminded: 'warn',
  refused: 'warn',
  'authority-late': 'warn',
  settled: 'good',
  'reminder-unsent': 'warn',
  'reminder-failed': 'bad',
  'reminder-ignored': 'warn',
  'refused-unreasoned': 'warn',
  'refused-elsewhere': 'warn',
  'data-gone': 'info',
  replaced: 'info',
  unreachable: 'warn',
  unsupported: 'warn',
};

/**
 * Works out the standing from the last record that was read, and from the error of the last
 * attempt.
 */
export function standingOf(
  stored: StoredCase,
  record: CaseRecord | undefined,
  error: unknown,
): Standing {
  const own = stored instanceof OwnCase ? stored : undefined;
  const unlessReplaced = (standing: Standing): Standing =>
    own && replacementOf(own) ? 'replaced' : standing;
  if (isHandbackError(error, 'case-unknown')) return unlessReplaced('unsent');
  if (isHandbackError(error, 'case-deleted')) return 'expired';
  if (isHandbackError(error, 'unsupported')) return 'unsupported';
  // During an outage the last record is still shown. After a failed check it is not.
  if (isDefinite(error)) return 'unreadable';
  if (!own || !record) return 'unreachable';
  const turn = turnOf(own, record);
  return turn === 'bounced' ? unlessReplaced(turn) : turn;
}

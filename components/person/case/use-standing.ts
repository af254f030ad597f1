import { useTranslations } from 'next-intl';
import { useCallback } from 'react';
import {
  heldDeliveries,
  remindedOn,
  REMINDER_DAYS,
  type Turn,
  turnOf,
} from '@/lib/client/person/case/case-standing';
import { type OwnCase, replacementOf } from '@/lib/client/person/case/own-case';
import type { CaseRecord } from '@/lib/client/shared/case-record';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { addDays } from '@/lib/core/deadline/day';
import { isDefinite, isHandbackError } from '@/lib/core/errors';
import { printAnswerer } from '@/lib/core/request/answerer';
import { SECOND } from '@/lib/core/time';
import type { Tone } from '../../ui/notice';
import { useFormats } from '../../ui/use-formats';
import { type Loaded, useLoaded, usePolling } from '../../ui/use-loaded';

/** Where a case stands, or why a case in the vault has no record to say so. */
export type Standing = Turn | 'replaced' | 'unsent' | 'expired' | 'unreachable' | 'unreadable';

const TONES: Record<Standing, Tone> = {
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
};

export interface Described {
  readonly standing: Standing;
  readonly tone: Tone;
  readonly tag: string;
  readonly headline: string;
  readonly next: string;
  /** The headline gives the company's last word. This says that its data is here all the same. */
  readonly dataToo?: string;
}

interface Followed extends Loaded<CaseRecord> {
  readonly described?: Described;
  /** The record is the last one that could be read. */
  readonly stale: boolean;
}

/** Loads a case's record, reads it again at each `interval`, and says in words where it stands. */
export function useStanding(
  own: OwnCase,
  instance: InstanceDescription,
  interval: number,
): Followed {
  const t = useTranslations('cases.standing');
  const { day } = useFormats();
  const loaded = useLoaded(useCallback(() => own.record(instance), [own, instance]));
  const standing = loaded.settled ? standingOf(own, loaded) : undefined;
  usePolling(loaded.reload, standing === 'sending' ? 1.5 * SECOND : interval);
  if (!standing) return { ...loaded, stale: false };

  const record = standing === 'unreadable' || standing === 'expired' ? undefined : loaded.value;
  const { deadline, complaint, stage } = record?.state ?? {};
  const reminded = record && remindedOn(own, record);
  const dayOf = (known?: string): string => (known ? day(known) : '');
  const values = {
    company: own.statement.controller.name,
    address: printAnswerer(own.statement),
    day: dayOf(deadline?.lastDay),
    reminded: dayOf(reminded),
    waitUntil: dayOf(reminded && addDays(reminded, REMINDER_DAYS)),
    newsDue: dayOf(complaint?.newsDue),
  };
  const [tag = '', headline = '', next = ''] = (['tag', 'headline', 'next'] as const).map((part) =>
    t(`${standing}.${part}`, values),
  );
  const isOtherWord = stage === 'no-data' || stage === 'refused' || stage === 'answered-elsewhere';
  const dataToo = record && isOtherWord && heldDeliveries(record) > 0 ? t('dataToo') : undefined;
  return {
    ...loaded,
    value: record,
    stale: record !== undefined && loaded.error !== undefined,
    described: { standing, tone: TONES[standing], tag, headline, next, dataToo },
  };
}

function standingOf(own: OwnCase, { value, error }: Loaded<CaseRecord>): Standing {
  const unlessReplaced = (standing: Standing): Standing =>
    replacementOf(own) ? 'replaced' : standing;
  if (isHandbackError(error, 'case-unknown')) return unlessReplaced('unsent');
  if (isHandbackError(error, 'case-deleted')) return 'expired';
  // An outage leaves the last record standing. A record that fails its checks does not.
  if (isDefinite(error)) return 'unreadable';
  if (!value) return 'unreachable';
  const turn = turnOf(own, value);
  return turn === 'bounced' ? unlessReplaced(turn) : turn;
}

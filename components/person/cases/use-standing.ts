import { useTranslations } from 'next-intl';
import { useCallback } from 'react';
import type { CaseRecord } from '@/lib/client/case-record';
import type { OwnCase } from '@/lib/client/own-case';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { isHandbackError } from '@/lib/core/errors';
import type { CaseState, Stage } from '@/lib/core/events/case-state';
import type { Tone } from '../../ui/notice';
import { useFormats } from '../../ui/use-formats';
import { type Loaded, useLoaded } from '../../ui/use-loaded';
import { printAnswerer } from '@/lib/core/request/answerer';

/** A stage, a turn within one, or a reason why a case in the vault has none. */
export type Standing =
  | Stage
  | 'extended'
  | 'badly-extended'
  | 'asked'
  | 'account'
  | 'reminded'
  | 'complained'
  | 'authority-late'
  | 'unsent'
  | 'expired'
  | 'unreadable';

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
};

export interface Described {
  readonly standing: Standing;
  readonly tone: Tone;
  readonly tag: string;
  readonly headline: string;
  readonly next: string;
}

/** Loads a case's record, and says in words where it stands. */
export function useStanding(
  own: OwnCase,
  instance: InstanceDescription,
): Loaded<CaseRecord> & { described?: Described } {
  const t = useTranslations('cases.standing');
  const { day } = useFormats();
  const loaded = useLoaded(useCallback(() => own.record(instance), [own, instance]));
  if (!loaded.settled) return loaded;

  const standing = standingOf(loaded);
  const { deadline, remindedOn, complaint } = loaded.value?.state ?? {};
  const dayOf = (known?: string): string => (known ? day(known) : '');
  const values = {
    company: own.statement.controller.name,
    address: printAnswerer(own.statement),
    self: String(Boolean(own.statement.channel)),
    day: dayOf(deadline?.lastDay),
    reminded: dayOf(remindedOn),
    newsDue: dayOf(complaint?.newsDue),
  };
  const [tag = '', headline = '', next = ''] = (['tag', 'headline', 'next'] as const).map((part) =>
    t(`${standing}.${part}`, values),
  );
  return { ...loaded, described: { standing, tone: TONES[standing], tag, headline, next } };
}

function standingOf({ value, error }: Loaded<CaseRecord>): Standing {
  if (isHandbackError(error, 'case-unknown')) return 'unsent';
  if (isHandbackError(error, 'case-deleted')) return 'expired';
  // A dropped connection leaves the last record standing. A record that fails its checks does not.
  if (
    !value ||
    (error !== undefined && !isHandbackError(error, 'network', 'internal', 'server-unexpected'))
  )
    return 'unreadable';
  const turn = turnOf(value.state);
  const codeAwaited = value.account && !value.account.confirmed && value.state.questionOpen;
  return codeAwaited && (turn === 'paused' || turn === 'asked') ? 'account' : turn;
}

function turnOf({
  stage,
  today,
  complaint,
  remindedOn,
  questionOpen,
  extension,
  answers,
}: CaseState): Standing {
  const answeredSince = complaint && answers.some(({ day }) => day > complaint.day);
  if (complaint && !answeredSince && stage !== 'settled' && stage !== 'withdrawn')
    return today > complaint.newsDue ? 'authority-late' : 'complained';
  if (stage === 'overdue' && remindedOn) return 'reminded';
  if (stage !== 'waiting') return stage;
  if (questionOpen) return 'asked';
  return extension ? (extension.verdict === 'valid' ? 'extended' : 'badly-extended') : stage;
}

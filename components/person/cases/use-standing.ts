import { useTranslations } from 'next-intl';
import { useCallback } from 'react';
import type { CaseRecord } from '@/lib/client/case-record';
import type { OwnCase } from '@/lib/client/own-case';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { isHandbackError } from '@/lib/core/errors';
import type { Stage } from '@/lib/core/events/case-state';
import type { Tone } from '../../ui/notice';
import { useFormats } from '../../ui/use-formats';
import { type Loaded, useLoaded } from '../../ui/use-loaded';

/** A stage, or one of the reasons why a case in the vault has none. */
export type Standing = Stage | 'overdue' | 'unsent' | 'expired' | 'unreadable';

const TONES: Record<Standing, Tone> = {
  sending: 'info',
  waiting: 'info',
  delayed: 'warn',
  overdue: 'warn',
  unsent: 'warn',
  expired: 'warn',
  bounced: 'bad',
  unreadable: 'bad',
  delivered: 'good',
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
  const lastDay = loaded.value?.deadline?.lastDay;
  const values = {
    company: own.statement.controller.name,
    address: own.statement.answerer.address,
    day: lastDay ? day(lastDay) : '',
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
  return value.overdue ? 'overdue' : value.state.stage;
}

import { useTranslations } from 'next-intl';
import { heldDeliveries, remindedOn, REMINDER_DAYS } from '@/lib/client/person/case/case-standing';
import { OwnCase } from '@/lib/client/person/case/own-case';
import type { StoredCase } from '@/lib/client/person/case/stored-case';
import { addDays } from '@/lib/core/deadline/day';
import { printAnswerer } from '@/lib/core/request/answerer';
import type { Tone } from '../../ui/notice';
import { useFormats } from '../../ui/use-formats';
import { TONES } from './standing';
import type { LiveCase } from './use-live-case';

export interface StandingText {
  readonly tone: Tone;
  readonly tag: string;
  readonly headline: string;
  readonly next: string;
  /** The headline gives the company's last answer. This adds that it also delivered data. */
  readonly dataToo?: string;
}

/** Says in words where a case stands. */
export function useStandingText(
  stored: StoredCase,
  { standing, record }: LiveCase,
): StandingText | undefined {
  const t = useTranslations('cases.standing');
  const { day } = useFormats();
  if (!standing) return undefined;

  const own = stored instanceof OwnCase ? stored : undefined;
  const { deadline, complaint, stage } = record?.state ?? {};
  const reminded = own && record && remindedOn(own, record);
  const dayOf = (known?: string): string => (known ? day(known) : '');
  const values = {
    company: stored.name,
    address: own ? printAnswerer(own.statement) : '',
    day: dayOf(deadline?.lastDay),
    reminded: dayOf(reminded),
    waitUntil: dayOf(reminded && addDays(reminded, REMINDER_DAYS)),
    newsDue: dayOf(complaint?.newsDue),
  };
  const [tag = '', headline = '', next = ''] = (['tag', 'headline', 'next'] as const).map((part) =>
    t(`${standing}.${part}`, values),
  );
  const isOtherAnswer =
    stage === 'no-data' || stage === 'refused' || stage === 'answered-elsewhere';
  const dataToo = record && isOtherAnswer && heldDeliveries(record) > 0 ? t('dataToo') : undefined;
  return { tone: TONES[standing], tag, headline, next, dataToo };
}

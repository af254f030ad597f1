import { after, MINUTE } from '@/lib/core/time';
import { insert, type Sql, sql } from './sql';
import type { Counter } from './store';

/**
 * An SQL condition that is true if a stored counter should restart from zero. That is so once it
 * has expired, and also if it would outlast a counter that starts now. Such a row was written while
 * the clock was ahead, and would lock its subject out for that much longer.
 */
export const isOver = ({ now, expiresAt }: Counter): Sql =>
  sql`(counters.expires_at <= ${now} or counters.expires_at > ${after(expiresAt, MINUTE)})`;

export function addToCounter(counter: Counter, by: number): Sql {
  const { key, expiresAt } = counter;
  return sql`${insert('counters', { key, count: by, expiresAt })}
    on conflict (key) do update set
      count = excluded.count + case when ${isOver(counter)} then 0 else counters.count end,
      expires_at = case when ${isOver(counter)} then excluded.expires_at else counters.expires_at end`;
}

import { after, MINUTE } from '@/lib/core/time';
import { insert, type Sql, sql } from './sql';
import type { Counter } from './store';

/**
 * A counter is over once it has expired. It is also over if it would outlast one that starts now:
 * a clock that was ahead wrote it, and it would lock its subject out for as long as that clock was wrong.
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

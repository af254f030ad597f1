import type { ReactNode } from 'react';
import { type Day, dayIn } from '@/lib/core/deadline/day';
import { ensure } from '@/lib/core/errors';
import { day } from '@/lib/core/schema';
import { TextField } from '../../../ui/fields';
import { useFormats } from '../../../ui/use-formats';
import type { CaseProps } from '../case-props';

/**
 * Returns a date field and its validator. The day must lie between the day of the request, or
 * `earliest` if that is given, and today.
 */
export function useCaseDay(
  { own: { statement }, record }: CaseProps,
  earliest?: Day,
): {
  field: (label: string, value: string, onChange: (value: string) => void) => ReactNode;
  checked: (value: string) => Day;
} {
  const format = useFormats();
  const first = earliest ?? dayIn(statement.controller.country, new Date(statement.time));
  const { today } = record.state;
  const last = today > first ? today : first;
  return {
    field: (label, value, onChange) => (
      <TextField
        id="day"
        type="date"
        className="narrow"
        min={first}
        max={last}
        label={label}
        value={value}
        onChange={onChange}
      />
    ),
    checked(value) {
      ensure(day.safeParse(value).success && first <= value && value <= last, 'day-invalid', {
        first: format.day(first),
        last: format.day(last),
      });
      return value;
    },
  };
}

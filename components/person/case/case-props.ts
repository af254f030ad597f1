import type { OwnCase } from '@/lib/client/person/case/own-case';
import type { CaseRecord } from '@/lib/client/shared/case-record';
import type { InstanceDescription } from '@/lib/core/api/instance';

/** The props that all components of a case's page share. */
export interface CaseProps {
  readonly own: OwnCase;
  readonly instance: InstanceDescription;
  readonly record: CaseRecord;
  /** The id of the delivery that the task is about, if any. */
  readonly subject?: string;
  /** Call this after adding to the case. It reloads the case and returns to its timeline. */
  readonly onChange: () => void;
}

/** The subpages of a case, at `#<case>/<task>`. */
export type Task = 'reply' | 'account' | 'note' | 'complaint' | 'data' | 'forward' | 'held';

export const taskFragment = (own: OwnCase, task: Task, subject?: string): string =>
  [own.entry.id, task, subject].filter(Boolean).join('/');

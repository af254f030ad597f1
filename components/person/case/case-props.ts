import type { OwnCase } from '@/lib/client/person/case/own-case';
import type { CaseRecord } from '@/lib/client/shared/case-record';
import type { InstanceDescription } from '@/lib/core/api/instance';

/** What every part of a case's page is given. */
export interface CaseProps {
  readonly own: OwnCase;
  readonly instance: InstanceDescription;
  readonly record: CaseRecord;
  /** The delivery that a task is about. */
  readonly subject?: string;
  /** Something was added to the case: read it again, and show its timeline. */
  readonly onChange: () => void;
}

/** The pages below a case, at `#<case>/<task>`. */
export type Task = 'reply' | 'account' | 'note' | 'complaint' | 'data' | 'forward' | 'held';

export const taskFragment = (own: OwnCase, task: Task, subject?: string): string =>
  [own.entry.id, task, subject].filter(Boolean).join('/');

import type { Journal } from '@/lib/client/company/upload-journal';
import { DAY } from '@/lib/core/time';
import { cached } from './cache';

type Kept = Record<string, { mark: unknown; until: number }>;

/**
 * Stores the bookmarks of a case's unfinished uploads for `days`, which is as long as the server
 * keeps those uploads. It stores no file names.
 */
export function uploadJournal(caseId: string, days: number): Journal & { choices(): string[] } {
  const place = cached<Kept>('browser', `uploads.${caseId}`);
  const live = (): [string, Kept[string]][] =>
    Object.entries(place.get() ?? {}).filter(([, { until }]) => until > Date.now());
  return {
    choices: () => live().map(([choice]) => choice),
    read: (choice) => Promise.resolve(place.get()?.[choice]?.mark),
    write(choice, mark) {
      const kept = live().filter(([other]) => other !== choice);
      if (mark) kept.push([choice, { mark, until: Date.now() + days * DAY }]);
      place.set(kept.length > 0 ? Object.fromEntries(kept) : undefined);
      return Promise.resolve();
    },
  };
}

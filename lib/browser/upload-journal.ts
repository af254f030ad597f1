import type { Journal } from '@/lib/client/upload-journal';
import { cached } from './cache';

/** A case's unfinished uploads. It outlasts the tab, and holds no name of a file. */
export function uploadJournal(caseId: string): Journal & { isEmpty(): boolean } {
  const place = cached<Record<string, unknown>>('browser', `uploads.${caseId}`);
  return {
    isEmpty: () => place.get() === undefined,
    read: (choice) => Promise.resolve(place.get()?.[choice]),
    write(choice, value) {
      const kept = Object.entries({ ...place.get(), [choice]: value }).filter(([, mark]) => mark);
      place.set(kept.length > 0 ? Object.fromEntries(kept) : undefined);
      return Promise.resolve();
    },
  };
}

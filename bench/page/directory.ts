import type { Company } from '@/lib/core/directory/company';
import { DirectoryIndex } from '@/lib/core/directory/search';

declare global {
  /** In milliseconds. */
  var timeSearches: (
    companies: Company[],
    queries: string[],
  ) => Promise<{ index: number; frame: number; searches: number[] }>;
}

const nextFrame = (): Promise<number> => new Promise(requestAnimationFrame);

globalThis.timeSearches = async (companies, queries) => {
  const first = await nextFrame();
  for (let i = 1; i < 30; i++) await nextFrame();
  const frame = ((await nextFrame()) - first) / 30;

  const start = performance.now();
  const search = await DirectoryIndex.over(companies);
  const index = performance.now() - start;
  const searches = queries.map((query) => {
    const before = performance.now();
    search.find(query, 8);
    return performance.now() - before;
  });
  return { index, frame, searches };
};

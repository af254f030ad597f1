import { cached } from '@/lib/browser/cache';
import type { Draft } from '@/lib/core/request/draft';

/** Kept for the tab, so that a reload loses nothing and a shared computer keeps nothing. */
export const savedDraft = cached<Draft>('tab', 'draft');

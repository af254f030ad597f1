import type { Metadata } from 'next';
import { connection } from 'next/server';
import { getTranslations } from 'next-intl/server';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { currentInstance } from '@/lib/server/current-instance';
import type site from '@/messages/en/site.json';

/**
 * Returns the instance's description. Calling this also makes Next.js render the page for each
 * request, which the nonce in its Content Security Policy requires.
 */
export async function describeInstance(): Promise<InstanceDescription> {
  await connection();
  return currentInstance().describe();
}

export const titled = (page: keyof typeof site.titles) => async (): Promise<Metadata> => ({
  title: (await getTranslations('site.titles'))(page),
});

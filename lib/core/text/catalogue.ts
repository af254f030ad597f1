import type { Language } from './language';

/**
 * Loads one file of `messages/`. The tests check that every language has the same keys and
 * placeholders as English.
 */
export async function catalogue<Messages>(language: Language, name: string): Promise<Messages> {
  const loaded = (await import(`../../../messages/${language}/${name}.json`, {
    with: { type: 'json' },
  })) as { default: Messages };
  return loaded.default;
}

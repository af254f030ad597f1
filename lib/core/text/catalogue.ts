import type { Language } from './language';

/** One file of `messages/`. The tests hold every language's to the keys and placeholders of the English. */
export async function catalogue<Messages>(language: Language, name: string): Promise<Messages> {
  const loaded = (await import(`../../../messages/${language}/${name}.json`, {
    with: { type: 'json' },
  })) as { default: Messages };
  return loaded.default;
}

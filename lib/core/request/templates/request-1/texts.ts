import { failingAs } from '../../../errors';
import type { Request1 } from './schema';
import type english from './texts/en.json';

type Catalogue = typeof english;
type Group = 'categories' | 'levels';
type Key =
  | Exclude<keyof Catalogue, Group>
  | { [Name in Group]: `${Name}.${keyof Catalogue[Name] & string}` }[Group];

/** Returns a text with its `{placeholders}` filled in. */
export type Translate = (key: Key, values?: Readonly<Record<string, string>>) => string;

/**
 * Letters do not use the message library, because its output depends on `Intl`, which differs
 * between engines.
 */
export async function textsIn(language: Request1['language']): Promise<Translate> {
  const { default: catalogue } = (await failingAs(
    'network',
    () => import(`./texts/${language}.json`, { with: { type: 'json' } }),
  )) as { default: Catalogue };
  return (key, values = {}) => {
    const text = key
      .split('.')
      .reduce<unknown>((group, name) => Reflect.get(group as object, name), catalogue) as string;
    return text.replace(/\{(\w+)\}/g, (_, name: string) => values[name] ?? '');
  };
}

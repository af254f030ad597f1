/** What a person has ticked. */
export interface Picks {
  /** By a file's path, or a folder's with its `/`. The nearest decides, and with none a file is in. */
  readonly paths: Readonly<Record<string, boolean>>;
  /** The fields that are left out of a file. */
  readonly without: Readonly<Record<string, readonly string[]>>;
}

export const ALL_PICKED: Picks = { paths: {}, without: {} };

export function isPicked({ paths }: Picks, path: string): boolean {
  for (
    let place = path;
    place;
    place = place.slice(0, place.lastIndexOf('/', place.length - 2) + 1)
  ) {
    if (Object.hasOwn(paths, place)) return Boolean(paths[place]);
    if (place === '/') break;
  }
  return true;
}

export const fieldsLeftOut = ({ without }: Picks, path: string): readonly string[] =>
  (Object.hasOwn(without, path) && without[path]) || [];

/** Ticking a folder decides for all that is in it. */
export const withPick = (picks: Picks, path: string, picked: boolean): Picks => ({
  ...picks,
  paths: Object.fromEntries([
    ...Object.entries(picks.paths).filter(
      ([other]) => !(path.endsWith('/') && other.startsWith(path)),
    ),
    [path, picked],
  ]),
});

/** Whether something in a folder is ticked otherwise than the folder. */
export const isMixed = (picks: Picks, path: string): boolean =>
  path.endsWith('/') &&
  Object.entries(picks.paths).some(
    ([other, picked]) => other.startsWith(path) && picked !== isPicked(picks, path),
  );

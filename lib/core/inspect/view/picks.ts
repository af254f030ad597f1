/** The files and fields of an export that the person has ticked. */
export interface Picks {
  /**
   * Whether each path is ticked. A folder's path ends in `/`. The entry nearest to a file decides,
   * and a file with no entry counts as ticked.
   */
  readonly paths: Readonly<Record<string, boolean>>;
  /** The fields to leave out, keyed by the file's path. */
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

/** Ticks or unticks a path. For a folder, that overrides all earlier choices inside it. */
export const withPick = (picks: Picks, path: string, picked: boolean): Picks => ({
  ...picks,
  paths: Object.fromEntries([
    ...Object.entries(picks.paths).filter(
      ([other]) => !(path.endsWith('/') && other.startsWith(path)),
    ),
    [path, picked],
  ]),
});

/** Whether a folder contains something whose tick differs from the folder's own. */
export const isMixed = (picks: Picks, path: string): boolean =>
  path.endsWith('/') &&
  Object.entries(picks.paths).some(
    ([other, picked]) => other.startsWith(path) && picked !== isPicked(picks, path),
  );

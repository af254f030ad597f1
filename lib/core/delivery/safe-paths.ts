import { utf8 } from '../bytes';
import { cleanLine } from '../text/line';

const WINDOWS_DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)/i;
/** File systems allow 255 bytes in a name. The rest is reserved for a suffix such as ` (2)`. */
const MAX_NAME_BYTES = 240;
/** Beyond either limit, the remaining folders of a path become part of the file's name. */
const [MAX_DEPTH, MAX_FOLDERS] = [64, 1_000_000];

interface Folder {
  readonly id: number;
  readonly path: string;
}

const ROOT: Folder = { id: 0, path: '' };

/**
 * Maps each delivered path to a path that is safe to save on any system: it stays below the target
 * folder, and never collides with another, even where case is ignored. Harmless paths are returned
 * unchanged.
 */
export function safePaths(paths: readonly string[]): string[] {
  // The keys are a folder's id and a name, not whole paths, so that a deep path costs no more than
  // a flat one of the same length.
  const taken = new Set<string>();
  const lastNumber = new Map<string, number>();
  const folders = new Map<string, Folder>();

  const claim = ({ id, path }: Folder, wanted: string): string => {
    const key = (name: string): string => `${id}/${folded(name)}`;
    let name = wanted;
    let number = lastNumber.get(key(wanted)) ?? 1;
    while (taken.has(key(name))) name = withSuffix(wanted, ` (${++number})`);
    if (number > 1) lastNumber.set(key(wanted), number);
    taken.add(key(name));
    return path + name;
  };
  const folderIn = (parent: Folder, name: string): Folder | undefined => {
    const key = `${parent.id}/${name}`;
    if (!folders.has(key) && folders.size < MAX_FOLDERS)
      folders.set(key, { id: folders.size + 1, path: `${claim(parent, safeName(name))}/` });
    return folders.get(key);
  };

  return paths.map((path) => {
    const names = path.split(/[/\\]/).filter((name) => !/^\.{0,2}$/.test(name));
    let [folder, depth] = [ROOT, 0];
    for (const name of names.slice(0, -1).slice(0, MAX_DEPTH)) {
      const inner = folderIn(folder, name);
      if (!inner) break;
      [folder, depth] = [inner, depth + 1];
    }
    return claim(folder, safeName(names.slice(depth).join('_')));
  });
}

/** Makes a single file name safe. Slashes in it are replaced, not treated as separators. */
export const safeFileName = (name: string): string =>
  safePaths([name.replace(/[/\\]/g, '_')]).join('');

const folded = (path: string): string => path.toUpperCase().toLowerCase().normalize('NFC');

function safeName(name: string): string {
  const visible = /[\p{Cc}\p{Cf}\p{Cs}]/u.test(name) ? cleanLine(name) : name;
  const plain = shortened(visible.replace(/[<>:"|?*]/g, '_')).replace(/[. ]$/, '_') || '_';
  return WINDOWS_DEVICE.test(plain) ? `_${plain}` : plain;
}

function split(name: string): [stem: string, extension: string] {
  const [, stem = name, extension = ''] = /^(.+)(\.\w{1,10})$/s.exec(name) ?? [];
  return [stem, extension];
}

const withSuffix = (name: string, suffix: string): string => split(name).join(suffix);

function shortened(name: string): string {
  if (utf8(name).length <= MAX_NAME_BYTES) return name;
  const [stem, extension] = split(name);
  const room = new Uint8Array(MAX_NAME_BYTES - extension.length);
  return stem.slice(0, new TextEncoder().encodeInto(stem, room).read) + extension;
}

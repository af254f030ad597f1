import { utf8 } from '../bytes';
import { cleanLine } from '../text/line';

const WINDOWS_DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)/i;
/** File systems allow 255 bytes. The rest is room for a number. */
const MAX_NAME_BYTES = 240;

/**
 * Where each delivered path is saved, on any system: always below the target folder, and never on
 * top of another, even where case is ignored. Paths that were harmless stay as they are.
 */
export function safePaths(paths: readonly string[]): string[] {
  const taken = new Set<string>();
  const lastNumber = new Map<string, number>();
  const folders = new Map<string, string>();

  const claim = (parent: string, name: string): string => {
    const wanted = folded(parent + name);
    let path = parent + name;
    let number = lastNumber.get(wanted) ?? 1;
    while (taken.has(folded(path))) path = parent + withSuffix(name, ` (${++number})`);
    lastNumber.set(wanted, number);
    taken.add(folded(path));
    return path;
  };

  return paths.map((path) => {
    const names = path
      .split(/[/\\]/)
      .filter((name) => !/^\.{0,2}$/.test(name))
      .map(safeName);
    const file = names.pop() ?? '_';
    let parent = '';
    for (const name of names) {
      const folder = folders.get(parent + name) ?? `${claim(parent, name)}/`;
      folders.set(parent + name, folder);
      parent = folder;
    }
    return claim(parent, file);
  });
}

/** For a single name, in which a slash is no separator. */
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

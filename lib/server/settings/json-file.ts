import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import * as z from 'zod';
import { decodeTextFile } from '@/lib/core/text/decode';
import type { Settings } from './reader';

/**
 * Reads the JSON file that a setting names, and passes it to `read` with the file's folder, for
 * resolving relative paths. Returns undefined if the setting is unset, or if the file cannot be
 * used, which is then added to the settings' problems.
 */
export function readSettingsFile<T>(
  settings: Settings,
  name: string,
  read: (json: unknown, folder: string) => T,
): T | undefined {
  const path = settings.text(name);
  if (!path) return undefined;
  try {
    const text = decodeTextFile(readFileSync(path)).replaceAll('\u00a0', ' ');
    if (text.includes('\ufffd')) throw new RangeError('it is not saved as UTF-8');
    return read(JSON.parse(text), dirname(path));
  } catch (error) {
    settings.refuse(name, `names a file that cannot be used: ${reasonOf(error)}.`);
    return undefined;
  }
}

/** Describes an error without the parser's message, which could quote a secret from the file. */
function reasonOf(error: unknown): string {
  if (error instanceof z.ZodError)
    return error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; ');
  if (error instanceof SyntaxError) return 'it is not well-formed JSON';
  if (error instanceof RangeError) return error.message;
  const { code = '', path } = error as NodeJS.ErrnoException;
  return path ? `${path} cannot be read (${code})` : 'a key file is not a private key in PEM form';
}

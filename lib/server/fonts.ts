import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { cachedFonts } from '@/lib/core/pdf/font-files';
import files from '@/lib/core/pdf/font-files.json' with { type: 'json' };

const packages = createRequire(import.meta.url);

export const installedFonts = cachedFonts(
  async (name) => new Uint8Array(await readFile(packages.resolve(files[name]))),
);

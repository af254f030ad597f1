import { expect, test } from 'vitest';
import { decodeTextFile } from '../text/decode';
import { exportCaseKey, importCaseKey, newCaseKey } from './case-key';

test('an exported key is read however it was saved', async () => {
  const key = await newCaseKey(new Date());
  const text = exportCaseKey(key);
  const files = [
    text.replaceAll('\n', '\r'),
    text.replaceAll(' ', '\u00a0'),
    `\ufeff${text.replace(/^/gm, '  ')}`,
  ].map((saved) => Buffer.from(saved));
  for (const file of [
    ...files,
    Buffer.from(text, 'utf16le'),
    Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  ]) {
    expect((await importCaseKey(decodeTextFile(file))).getFingerprint()).toBe(key.getFingerprint());
  }
  await expect(importCaseKey(key.toPublic().armor())).rejects.toThrow('key-invalid');
});

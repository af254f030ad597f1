import { ensure, HandbackError } from '../errors';

/**
 * Decodes a text file as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order
 * mark.
 */
export function decodeTextFile(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const little = (first === 0xff && second === 0xfe) || second === 0;
  const big = (first === 0xfe && second === 0xff) || first === 0;
  return new TextDecoder(little ? 'utf-16le' : big ? 'utf-16be' : 'utf-8').decode(bytes);
}

/**
 * Works like `decodeTextFile`, for a file in which no character may be lost. A legacy code page
 * cannot be detected from the bytes, so such a file is refused unless `encoding` names its code
 * page.
 */
export function decodeTypedText(bytes: Uint8Array, encoding?: string): string {
  const text = decodeTextFile(bytes);
  const fault = text.indexOf('\ufffd');
  if (fault < 0) return text;
  const line = text.slice(0, fault).split(/\r\n?|\n/).length;
  ensure(encoding, text.includes('\0') ? 'directory-not-text' : 'file-encoding', { line });
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Use streaming mode, because Node 20 otherwise decodes windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (cause) {
    throw new HandbackError('file-encoding-unknown', { encoding }, { cause });
  }
}

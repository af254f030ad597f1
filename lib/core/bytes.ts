import { base64urlnopad, hex } from '@scure/base';

export type Bytes = Uint8Array<ArrayBuffer>;

declare const kind: unique symbol;

/** Gives a key or token a type of its own, so that one cannot stand in for another. */
export type Branded<T, Kind extends string> = T & { readonly [kind]: Kind };

/** Libraries declare plain `Uint8Array`. Nothing here uses shared memory, so the cast is safe. */
export const asBytes = (bytes: Uint8Array): Bytes => bytes as Bytes;

export const utf8 = (text: string): Bytes => new TextEncoder().encode(text);

/** Throws on malformed input and keeps a byte-order mark, so that it is the inverse of `utf8`. */
export const fromUtf8 = (bytes: Uint8Array): string =>
  new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);

/** Decodes one character for each byte, so that offsets in the text are offsets in the bytes. */
export const latin1 = (bytes: Uint8Array): string => new TextDecoder('latin1').decode(bytes);

export const toHex = (bytes: Uint8Array): string => hex.encode(bytes);
export const fromHex = (text: string): Bytes => asBytes(hex.decode(text));
export const toBase64Url = (bytes: Uint8Array): string => base64urlnopad.encode(bytes);
export const fromBase64Url = (text: string): Bytes => asBytes(base64urlnopad.decode(text));

export const randomBytes = (length: number): Bytes =>
  crypto.getRandomValues(new Uint8Array(length));

export function concat(parts: readonly Uint8Array[]): Bytes {
  const whole = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** Lexicographic order. Not constant-time: for public values only. */
export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  for (let i = 0; i < Math.min(a.length, b.length); i++) {
    const difference = (a[i] ?? 0) - (b[i] ?? 0);
    if (difference !== 0) return difference;
  }
  return a.length - b.length;
}

export const sameBytes = (a: Uint8Array, b: Uint8Array): boolean => compareBytes(a, b) === 0;

/** Reads a whole stream. As soon as it exceeds `limit` bytes, throws the error from `tooLong`. */
export async function readUpTo(
  stream: ReadableStream<Uint8Array> | null,
  limit: number,
  tooLong: () => Error,
): Promise<Bytes> {
  const parts: Uint8Array[] = [];
  const reader = stream?.getReader();
  let length = 0;
  for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
    length += next.value.length;
    if (length > limit) {
      reader?.releaseLock();
      throw tooLong();
    }
    parts.push(next.value);
  }
  return concat(parts);
}

import { CompactEncrypt, decodeProtectedHeader, flattenedDecrypt, type FlattenedJWE } from 'jose';
import * as z from 'zod';
import { type Bytes, concat, fromBase64Url, utf8 } from '../bytes';
import { ensure, failingAs, HandbackError } from '../errors';
import { newId } from '../keys/printed-code';
import { encodeJson } from '../schema';
import { decodeTextFile } from '../text/decode';
import { inGroups } from '../text/line';

// Encrypts and decrypts exports in the wallet's format: technical specification TS10, section 5.

const ALGORITHMS = { alg: 'PBES2-HS256+A128KW', enc: 'A128GCM' } as const;

export const EXPORT_LIMITS = {
  /** OWASP's figure for PBKDF2 with SHA-256. */
  rounds: 600_000,
  mostRounds: 5_000_000,
  passphraseLength: 16,
  bytes: 300_000_000,
};

/** Returns a random passphrase of 100 bits. */
export const newPassphrase = (): string => inGroups(newId(), 5, '-');

/** Throws if the passphrase is too weak. Call it before the slow work of gathering an export. */
export function ensurePassphrase(passphrase: string): void {
  const least = EXPORT_LIMITS.passphraseLength;
  ensure(passphrase.trim().length >= least && new Set(passphrase).size > 5, 'passphrase-weak', {
    least,
  });
}

export function ensureExportSize(bytes: number): void {
  ensure(bytes <= EXPORT_LIMITS.bytes, 'export-too-large', {
    megabytes: EXPORT_LIMITS.bytes / 1e6,
  });
}

export async function sealExport(content: unknown, passphrase: string): Promise<string> {
  ensurePassphrase(passphrase);
  const json = encodeJson(content);
  ensureExportSize((json.length * 4) / 3 + 1000);
  return new CompactEncrypt(json)
    .setProtectedHeader(ALGORITHMS)
    .setKeyManagementParameters({ p2c: EXPORT_LIMITS.rounds })
    .encrypt(utf8(passphrase.trim().normalize()));
}

const recipient = z.object({ encrypted_key: z.string(), header: z.looseObject({}).optional() });
const jweSchema = recipient.partial().extend({
  protected: z.string(),
  unprotected: z.looseObject({}).optional(),
  iv: z.string(),
  ciphertext: z.string(),
  tag: z.string(),
  aad: z.string().optional(),
  recipients: z.tuple([recipient]).rest(z.unknown()).optional(),
});

const parameters = z.object({ alg: z.string(), enc: z.string(), p2c: z.number(), p2s: z.string() });

/**
 * An export file that the person chose: a JWE in any of its three serialisations, or JSON that
 * someone has already decrypted.
 */
export type LockedExport =
  | { readonly jwe: FlattenedJWE; readonly rounds: number; readonly salt: Bytes }
  | { readonly content: unknown };

/**
 * Parses an export file, and makes every check that needs no passphrase. A bad file is thus refused
 * before the person is asked for one.
 */
export function readExportFile(bytes: Bytes): Promise<LockedExport> {
  ensureExportSize(bytes.length);
  const text = unfenced(decodeTextFile(bytes).trim());
  ensure(/^("?eyJ|[[{])/.test(text), 'export-unknown');
  return failingAs('export-damaged', () => {
    const value = /^[[{]/.test(text) ? parseJson(text) : fromCompact(text);
    if (!(value instanceof Object && 'ciphertext' in value)) return { content: value };
    const { recipients, ...rest } = jweSchema.parse(value);
    const jwe = { ...rest, ...recipients?.[0] };
    const header = { ...jwe.unprotected, ...jwe.header, ...decodeProtectedHeader(jwe) };
    ensure(
      header.alg === ALGORITHMS.alg && /^A(128|256)GCM$/.test(header.enc ?? ''),
      'export-algorithm',
    );
    const { p2c: rounds, p2s } = parameters.parse(header);
    ensure(
      Number.isInteger(rounds) && rounds >= 1 && rounds <= EXPORT_LIMITS.mostRounds,
      'export-rounds',
      { rounds, limit: EXPORT_LIMITS.mostRounds },
    );
    ensure(jwe.encrypted_key && fromBase64Url(jwe.tag).length === 16, 'export-damaged');
    return { jwe, rounds, salt: fromBase64Url(p2s) };
  });
}

/** Text that was copied out of a chat or a README can still have its Markdown fence. */
const unfenced = (text: string): string =>
  text.endsWith('```')
    ? text
        .slice(0, -3)
        .replace(/^```\w*\s/, '')
        .trim()
    : text;

function fromCompact(text: string): object {
  const [header, key, iv, ciphertext, tag, more] = text.replace(/[\s"]/g, '').split('.');
  ensure(more === undefined, 'export-damaged');
  return { protected: header, encrypted_key: key, iv, ciphertext, tag };
}

/** Parses JSON, and tolerates trailing commas, because the specification's own example has one. */
function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(text.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|,(?=\s*[\]}])/g, '$1'));
  }
}

export async function openExportFile(file: LockedExport, typed: string): Promise<unknown> {
  if ('content' in file) return file.content;
  // Another program may have used the passphrase untrimmed, or in another Unicode normalisation
  // form.
  for (const passphrase of new Set(
    [typed.trim().normalize(), typed, typed.normalize('NFD')].filter(Boolean),
  )) {
    if (!(await unwraps(file, utf8(passphrase)))) continue;
    return failingAs('export-damaged', async () => {
      const options = {
        keyManagementAlgorithms: [ALGORITHMS.alg],
        maxPBES2Count: file.rounds,
        maxDecompressedLength: EXPORT_LIMITS.bytes,
      };
      return parseJson(
        decodeTextFile((await flattenedDecrypt(file.jwe, utf8(passphrase), options)).plaintext),
      );
    });
  }
  throw new HandbackError('passphrase-wrong');
}

/**
 * Whether the passphrase unwraps the content key. This tells a wrong passphrase from a damaged
 * file, which the JOSE library deliberately does not. That leaks nothing, since anyone who has the
 * file can run this check, and its owner needs to know the difference.
 */
async function unwraps(
  { jwe, rounds, salt }: Exclude<LockedExport, { content: unknown }>,
  passphrase: Bytes,
): Promise<boolean> {
  const { subtle } = crypto;
  const wrappingKey = await subtle.deriveKey(
    {
      name: 'PBKDF2',
      hash: 'SHA-256',
      iterations: rounds,
      salt: concat([utf8(`${ALGORITHMS.alg}\0`), salt]),
    },
    await subtle.importKey('raw', passphrase, 'PBKDF2', false, ['deriveKey']),
    { name: 'AES-KW', length: 128 },
    false,
    ['unwrapKey'],
  );
  const wrapped = await failingAs('export-damaged', () => fromBase64Url(jwe.encrypted_key ?? ''));
  return subtle
    .unwrapKey('raw', wrapped, wrappingKey, 'AES-KW', 'AES-GCM', false, ['decrypt'])
    .then(Boolean, () => false);
}

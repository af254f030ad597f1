import { compactVerify, decodeProtectedHeader, importJWK, type JWTPayload } from 'jose';
import * as z from 'zod';
import { fromHex, toHex } from '../bytes';
import { ensure, failingAs } from '../errors';
import { derive } from '../keys/derive';
import { base64Url, day, decodeJson, line } from '../schema';
import { cleanLine } from '../text/line';

/** The levels of assurance of eIDAS, Article 8, lowest first. */
export const LEVELS = ['low', 'substantial', 'high'] as const;
export type Level = (typeof LEVELS)[number];
export const level = z.enum(LEVELS);

/** Asymmetric algorithms only. With a shared secret, the instance could have forged the token. */
export const TOKEN_ALGORITHMS = ['RS', 'PS', 'ES']
  .flatMap((family) => [256, 384, 512].map((bits) => `${family}${bits}`))
  .concat('EdDSA');

/** A provider's public JWK, with only the members that a thumbprint covers (RFC 7638). */
export const providerKey = z.discriminatedUnion('kty', [
  z.object({ kty: z.literal('RSA'), n: base64Url(1400), e: base64Url(16) }),
  z.object({ kty: z.literal('EC'), crv: line(16), x: base64Url(88), y: base64Url(88) }),
  z.object({ kty: z.literal('OKP'), crv: line(16), x: base64Url(88) }),
]);

/** The keys that lead to a claim. A claim's own name may hold dots, so a path is a list. */
const path = z.array(line(200)).min(1).max(4);

/**
 * How to read one provider's tokens. The rules are archived with each login, so that a token can
 * still be verified after the provider's settings have changed.
 */
export const tokenRules = z.strictObject({
  issuer: line(300),
  audience: line(300),
  claims: z.strictObject({ givenName: path, familyName: path, birthDate: path, level: path }),
  levels: z.record(line(200), level),
  minimumLevel: level,
});

export const legalPerson = z.strictObject({
  givenName: line(200).optional(),
  familyName: line(200),
  birthDate: day.optional(),
});

export type ProviderKey = z.infer<typeof providerKey>;
export type TokenRules = z.infer<typeof tokenRules>;

export interface TokenContent {
  readonly person: z.infer<typeof legalPerson>;
  readonly level: Level;
  /** The provider's own name for the level. The operator's settings map it to `level`. */
  readonly levelValue: string;
}

/**
 * Derives the nonce that binds a login to one statement, and so to its encryption key. It is 64 hex
 * digits, a form that every provider accepts.
 */
export const loginNonce = (statementHash: string): string =>
  toHex(derive(fromHex(statementHash), 'proof/eid'));

export function ensureAlgorithm(algorithm: unknown): asserts algorithm is string {
  ensure(algorithm !== 'none', 'eid-unsigned');
  ensure(
    TOKEN_ALGORITHMS.some((known) => known === algorithm),
    'eid-algorithm',
  );
}

/**
 * Verifies that `key` signed this token for this statement, and returns its content. Expiry is not
 * checked: a token expires within minutes, and its nonce already proves that it is newer than the
 * statement.
 */
export function verifyIdToken(
  token: string,
  key: ProviderKey,
  rules: TokenRules,
  statementHash: string,
): Promise<TokenContent> {
  return failingAs('eid-token-invalid', async () => {
    const { alg } = decodeProtectedHeader(token);
    ensureAlgorithm(alg);
    const { payload } = await compactVerify(token, await importJWK(key, alg), {
      algorithms: [alg],
    });
    const claims: JWTPayload = decodeJson(z.looseObject({}), payload, 'eid-token-invalid');

    const audiences = [claims.aud].flat();
    const party = claims.azp ?? (audiences.length === 1 && audiences[0]);
    ensure(claims.iss === rules.issuer, 'eid-issuer');
    ensure(audiences.includes(rules.audience) && party === rules.audience, 'eid-audience');
    ensure(claims.nonce === loginNonce(statementHash), 'eid-other-request');
    const levelValue = textAt(claims, rules.claims.level) ?? '';
    return { person: personIn(claims, rules), level: levelOf(levelValue, rules), levelValue };
  });
}

function textAt(claims: JWTPayload, keys: readonly string[]): string | undefined {
  const value = keys.reduce<unknown>(
    (parent, key) => (parent instanceof Object ? new Map(Object.entries(parent)).get(key) : null),
    claims,
  );
  const text = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
  return cleanLine(text) || undefined;
}

/**
 * Returns undefined for a year alone, for the year 0000 (OpenID Connect Core, 5.1), and for a date
 * that does not exist.
 */
const birthDateAt = (claims: JWTPayload, keys: readonly string[]): string | undefined =>
  day.regex(/^[12]/).safeParse(textAt(claims, keys)).data;

interface Paths {
  readonly claims: Omit<TokenRules['claims'], 'level'>;
}

export function personIn(claims: JWTPayload, { claims: paths }: Paths): TokenContent['person'] {
  const person = legalPerson.safeParse({
    givenName: textAt(claims, paths.givenName),
    familyName: textAt(claims, paths.familyName),
    birthDate: birthDateAt(claims, paths.birthDate),
  });
  ensure(person.success, 'eid-no-name');
  return person.data;
}

function levelOf(value: string, rules: TokenRules): Level {
  const reached = new Map(Object.entries(rules.levels)).get(value);
  ensure(reached && LEVELS.indexOf(reached) >= LEVELS.indexOf(rules.minimumLevel), 'eid-level', {
    minimum: rules.minimumLevel,
  });
  return reached;
}

/** Claims of the protocol itself, which say nothing about the person. */
const TECHNICAL =
  /^(iss|aud|azp|exp|iat|nbf|jti|nonce|auth_time|acr|amr|(at|c|s)_hash|vct(#integrity)?|cnf|status|_sd_alg)$/;

/**
 * Lists a token's claims about the person other than name, birth date and level. That includes
 * `sub`, which can be a national identity number.
 */
export function surplusOf(claims: JWTPayload, { claims: paths }: Paths): [string, string][] {
  const shown = Object.values(paths).filter(
    (keys) => keys !== paths.birthDate || birthDateAt(claims, keys),
  );
  const needed = new Set(shown.map((keys) => JSON.stringify(keys)));
  const leaves = (value: unknown, keys: string[]): [string, string][] => {
    if (needed.has(JSON.stringify(keys)) || TECHNICAL.test(keys[0] ?? '')) return [];
    if (value instanceof Object && !Array.isArray(value) && keys.length < 4)
      return Object.entries(value).flatMap(([key, child]) => leaves(child, [...keys, key]));
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    return [[cleanLine(keys.join('.')), cleanLine(text)]];
  };
  return leaves(claims, []);
}

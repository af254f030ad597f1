import { createPrivateKey, type KeyObject } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import * as z from 'zod';
import { level, type TokenRules, tokenRules } from '@/lib/core/identity/id-token';
import { line } from '@/lib/core/schema';
import { PRESETS } from './eid-presets';
import { readSettingsFile } from './json-file';
import { isSecureAddress, type Settings } from './reader';

const claim = (standard: string) =>
  z
    .union([line(200).transform((name) => [name]), tokenRules.shape.claims.shape.level])
    .default([standard]);

/** The OAuth parameters that define the login itself. No setting may override them. */
const RESERVED = /^(client_id|redirect_uri|response_\w+|scope|state|nonce|code_\w+|request\w*)$/;

const entrySchema = z.strictObject({
  id: z.string().regex(/^[a-z0-9-]{1,64}$/),
  name: line(100),
  issuer: line(300).refine(isSecureAddress, 'must be an https address'),
  clientId: line(300),
  clientSecret: z.string().min(1).optional(),
  auth: z
    .enum(['client_secret_basic', 'client_secret_post', 'private_key_jwt'])
    .default('client_secret_basic'),
  signingKeyFile: z.string().optional(),
  decryptionKeyFile: z.string().optional(),
  par: z.boolean().default(false),
  scope: z
    .string()
    .regex(/(^| )openid( |$)/, 'must include openid')
    .default('openid profile'),
  parameters: z
    .record(
      z.string().refine((name) => !RESERVED.test(name), 'is set by Handback'),
      z.string(),
    )
    .default({}),
  /** Forces a new login, since the computer's last user may still be logged in at the provider. */
  freshLogin: z.boolean().default(true),
  claims: z
    .strictObject({
      givenName: claim('given_name'),
      familyName: claim('family_name'),
      birthDate: claim('birthdate'),
      level: claim('acr'),
    })
    .prefault({}),
  levels: tokenRules.shape.levels.default(PRESETS['id-austria'].levels),
  minimumLevel: level.default('substantial'),
  anonymousSubject: z.boolean().default(false),
});

type Entry = z.infer<typeof entrySchema>;

export type ProviderEntry = z.input<typeof entrySchema>;

export interface EidProvider extends Pick<
  Entry,
  | 'id'
  | 'name'
  | 'auth'
  | 'clientSecret'
  | 'par'
  | 'freshLogin'
  | 'scope'
  | 'parameters'
  | 'anonymousSubject'
> {
  readonly rules: TokenRules;
  readonly signingKey?: KeyObject;
  readonly decryptionKey?: KeyObject;
}

const fileSchema = z.strictObject({
  v: z.literal(1),
  providers: z.array(
    z
      .looseObject({ preset: z.keyof(z.object(PRESETS)).optional() })
      .transform(({ preset, ...own }): unknown => ({
        ...(preset && { id: preset, ...PRESETS[preset] }),
        ...own,
      }))
      .pipe(entrySchema),
  ),
});

export const readProviders = (settings: Settings): EidProvider[] =>
  readSettingsFile(settings, 'HANDBACK_EID_PROVIDERS', (json, folder) => {
    const entries = fileSchema.parse(json).providers;
    if (new Set(entries.map(({ id }) => id)).size < entries.length)
      throw new RangeError('two providers have the same id');
    return entries.map((entry) => providerOf(entry, folder));
  }) ?? [];

/** Validates a provider's entry and loads its keys. Key file paths are relative to `folder`. */
export function providerOf(written: ProviderEntry, folder = '.'): EidProvider {
  const entry = entrySchema.parse(written);
  const { id, issuer, clientId: audience, claims, levels, minimumLevel } = entry;
  const needed = entry.auth === 'private_key_jwt' ? 'signingKeyFile' : 'clientSecret';
  if (!entry[needed]) throw new RangeError(`${id} uses ${entry.auth}, and so needs ${needed}`);

  if (issuer === PRESETS.itsme.issuer && !entry.scope.includes('service:'))
    throw new RangeError(`the scope of ${id} must name your service, as service:CODE`);

  const keyIn = (file: string | undefined): KeyObject | undefined => {
    const key =
      file === undefined ? undefined : createPrivateKey(readFileSync(resolve(folder, file)));
    if (key && key.asymmetricKeyType !== 'rsa')
      throw new RangeError(`the keys of ${id} must be RSA`);
    return key;
  };
  return {
    ...entry,
    rules: { issuer, audience, claims, levels, minimumLevel },
    signingKey: keyIn(entry.signingKeyFile),
    decryptionKey: keyIn(entry.decryptionKeyFile),
  };
}

import { type Branded, randomBytes, toBase64Url } from '../bytes';
import { derive, type Label } from './derive';
import { sha256 } from './hash';

/** 256 bits, sent as a bearer token. The server stores only `tokenHash` of it. */
export type Token<Kind extends string = string> = Branded<string, `${Kind} token`>;

/** Lets its holder read a case's request and its chain of events. It is derived from the link. */
export type AccessToken = Token<'access'>;
/** Lets its holder read and delete everything in one case. It is random, and kept in the vault. */
export type OwnerToken = Token<'owner'>;
export type VaultToken = Token<'vault'>;
export type SlotToken = Token<'slot'>;

export const newOwnerToken = (): OwnerToken => toBase64Url(randomBytes(32)) as OwnerToken;

export const deriveToken = <Kind extends string>(secret: Uint8Array, label: Label): Token<Kind> =>
  toBase64Url(derive(secret, label)) as Token<Kind>;

export const tokenHash = (token: string): string => sha256(token);

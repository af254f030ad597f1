import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { asBytes, type Bytes, utf8 } from '../bytes';

/**
 * Every use of HKDF has a label here, so that no two can collide. Never change a label's meaning.
 */
export type Label =
  | 'link/access-token'
  | 'link/contact-key'
  | 'link/request-key'
  | 'link/commitment'
  | 'contact/person'
  | 'contact/answerer'
  | 'contact/address-key'
  | 'contact/message-key'
  | 'contact/route-key'
  | 'offer/token'
  | 'offer/key'
  | 'inbox/token'
  | 'inbox/key'
  | 'case/terms'
  | 'slot/token'
  | 'slot/key'
  | 'vault/token'
  | 'vault/key'
  | 'proof/passkey'
  | 'proof/eid'
  | 'proof/wallet'
  | 'proof/account'
  | 'company/copies'
  | 'upload/choice'
  | 'upload/tag'
  | 'upload/manifest-salt'
  | 'upload/answerer-salt'
  | 'instance/outbox'
  | 'instance/tickets'
  | 'instance/counters';

/** HKDF-SHA-256 without a salt: every input is already uniformly random, or a hash. */
export const derive = (secret: Uint8Array, label: Label, length = 32): Bytes =>
  asBytes(hkdf(sha256, secret, undefined, utf8(`handback/v1/${label}`), length));

import { type Bytes, fromUtf8, utf8 } from '../bytes';
import { derive } from './derive';
import type { ContactKey } from './link';
import { seal, type SealingKey, sealingKey, unseal } from './seal';

export type Party = 'person' | 'answerer';

/** Every address is padded to the longest that mail allows, so that its length says nothing. */
const PADDED_LENGTH = 254;

/**
 * Each address has a key of its own. It passes through 128 bits, which fit into the local part of
 * an address: a return path can carry the key to one party without giving away the other's.
 */
const addressKey = (contactKey: ContactKey, party: Party): SealingKey =>
  sealingKey(derive(contactKey, `contact/${party}`, 16), 'contact/address-key');

export const sealAddress = (key: ContactKey, party: Party, address: string): Promise<Bytes> =>
  seal(addressKey(key, party), 'address', utf8(address.padEnd(PADDED_LENGTH)));

export async function openAddress(key: ContactKey, party: Party, sealed: Bytes): Promise<string> {
  const padded = await unseal(addressKey(key, party), 'address', sealed, 'contact-key-wrong');
  return fromUtf8(padded).trimEnd();
}

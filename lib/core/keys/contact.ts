import { type Branded, type Bytes, fromUtf8, utf8 } from '../bytes';
import { firstLanguage, type Language } from '../text/language';
import { derive } from './derive';
import type { ContactKey } from './link';
import { seal, type SealingKey, sealingKey, unseal } from './seal';

export type Party = 'person' | 'answerer';

export interface Contact {
  readonly address: string;
  readonly language: Language;
}

/** Every address is padded to the longest that mail allows, so that its length says nothing. */
const PADDED_LENGTH = 254;

/**
 * Each address has a key of its own. Its 128 bits fit into the local part of an address: a return
 * path can carry the key to one party without giving away the other's.
 */
export type PartyKey = Branded<Bytes, 'party key'>;

export const partyKey = (key: ContactKey, party: Party): PartyKey =>
  derive(key, `contact/${party}`, 16) as PartyKey;

const addressKey = (key: PartyKey): SealingKey => sealingKey(key, 'contact/address-key');

export const sealAddress = (
  key: ContactKey,
  party: Party,
  address: string,
  language: Language = 'en',
): Promise<Bytes> =>
  seal(addressKey(partyKey(key, party)), 'address', utf8(address.padEnd(PADDED_LENGTH) + language));

/** A contact that was sealed with no language reads English. */
export async function openContact(key: PartyKey, sealed: Bytes): Promise<Contact> {
  const text = fromUtf8(await unseal(addressKey(key), 'address', sealed, 'contact-key-wrong'));
  return {
    address: text.slice(0, PADDED_LENGTH).trimEnd(),
    language: firstLanguage(text.slice(PADDED_LENGTH)),
  };
}

export const openAddress = async (key: ContactKey, party: Party, sealed: Bytes): Promise<string> =>
  (await openContact(partyKey(key, party), sealed)).address;

/** Seals the person's messages in a case whose request key the instance is never shown. */
export const messageKey = (key: ContactKey): SealingKey => sealingKey(key, 'contact/message-key');

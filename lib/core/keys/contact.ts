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

/** Every address is padded to the longest that mail allows, so that its length reveals nothing. */
const PADDED_LENGTH = 254;

/**
 * The key to one party's sealed address. Each party has its own, so that a return path can carry
 * one party's key without giving away the other's. It has 128 bits, to fit into the local part of
 * that return path.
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

/** Decrypts a sealed address and its language. If no language was sealed, it returns English. */
export async function openContact(key: PartyKey, sealed: Bytes): Promise<Contact> {
  const text = fromUtf8(await unseal(addressKey(key), 'address', sealed, 'contact-key-wrong'));
  return {
    address: text.slice(0, PADDED_LENGTH).trimEnd(),
    language: firstLanguage(text.slice(PADDED_LENGTH)),
  };
}

export const openAddress = async (key: ContactKey, party: Party, sealed: Bytes): Promise<string> =>
  (await openContact(partyKey(key, party), sealed)).address;

/**
 * Derives the key that seals the person's messages in a case that they sent themselves, where the
 * instance never sees the request key.
 */
export const messageKey = (key: ContactKey): SealingKey => sealingKey(key, 'contact/message-key');

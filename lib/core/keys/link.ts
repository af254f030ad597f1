import { type Branded, type Bytes, toHex, utf8 } from '../bytes';
import { ensure } from '../errors';
import { derive } from './derive';
import { type CodeFormat, newCode, readCode } from './printed-code';
import { type SealingKey, sealingKey } from './seal';
import { type AccessToken, deriveToken } from './token';

export type LinkSecret = Branded<string, 'link secret'>;
export type ContactKey = Branded<Bytes, 'contact key'>;

/** 140 random bits in seven groups of five. */
const FORMAT: CodeFormat = {
  prefix: 'hblink',
  randomSymbols: 28,
  wrongLength: 'link-code-length',
  typo: 'link-code-typo',
};

export const newLinkSecret = (): LinkSecret => newCode(FORMAT) as LinkSecret;

export const readLinkSecret = (typed: string): LinkSecret => readCode(FORMAT, typed) as LinkSecret;

export interface LinkKeys {
  readonly accessToken: AccessToken;
  /** Decrypts the case's two addresses. The server gets it only with a call that sends mail. */
  readonly contactKey: ContactKey;
  /**
   * Decrypts the stored letter. No API call sends this key itself, though a call that sends the
   * link secret lets the server derive it.
   */
  readonly requestKey: SealingKey;
  /** Goes into the statement, and binds the link to that statement. */
  readonly commitment: string;
}

export function linkKeys(secret: LinkSecret): LinkKeys {
  const material = utf8(secret);
  return {
    accessToken: deriveToken(material, 'link/access-token'),
    contactKey: derive(material, 'link/contact-key') as ContactKey,
    requestKey: sealingKey(material, 'link/request-key'),
    commitment: toHex(derive(material, 'link/commitment')),
  };
}

export const answerLink = (origin: string, caseId: string, secret: LinkSecret): string =>
  `${origin}/r/${caseId}#${secret}`;

/**
 * Extracts the secret from a link, a fragment or the printed code, even if a mail system mangled
 * it.
 */
export function secretFromLink(text: string): LinkSecret {
  const fragment = text.split(/#|%(?:25)*23/).at(-1) ?? '';
  ensure(!/\/r\//.test(fragment), 'link-incomplete');
  const [secret = ''] = fragment.split(/[?&]/);
  return readLinkSecret(secret.replace(/%(?:25)*[0-9a-f]{2}/gi, ''));
}

import type { Statement } from './statement';

/** Who may answer, in one string: an address, or `@domain` for any address there. */
export const answererOf = ({ answerer }: Pick<Statement, 'answerer'>): string =>
  answerer.kind === 'address' ? answerer.address : `@${answerer.domain}`;

export const isDomain = (answerer: string): boolean => answerer.startsWith('@');

export const hostOf = (address: string): string => address.slice(address.indexOf('@') + 1);

export const isWithin = (host: string, domain: string): boolean =>
  host === domain || host.endsWith(`.${domain}`);

export const mayAnswer = (answerer: string, address: string): boolean =>
  isDomain(answerer) ? isWithin(hostOf(address), hostOf(answerer)) : address === answerer;

/** For a sentence such as "a code was sent to …". */
export const printAnswerer = (statement: Pick<Statement, 'answerer'>): string =>
  answererOf(statement).replace(/^@/, '…@');

/** Where the request goes. */
export const destinationOf = (
  statement: Pick<Statement, 'answerer' | 'channel' | 'controller'>,
): string =>
  statement.channel?.kind === 'webform'
    ? statement.channel.url
    : statement.channel?.kind === 'post'
      ? statement.controller.postalAddress.join(', ')
      : printAnswerer(statement);

import type { Statement } from './statement';

/** Returns who may answer, as one string: an address, or `@domain` for any address there. */
export const answererOf = ({ answerer }: Pick<Statement, 'answerer'>): string =>
  answerer.kind === 'address' ? answerer.address : `@${answerer.domain}`;

export const isDomain = (answerer: string): boolean => answerer.startsWith('@');

export const hostOf = (address: string): string => address.slice(address.indexOf('@') + 1);

export const isWithin = (host: string, domain: string): boolean =>
  host === domain || host.endsWith(`.${domain}`);

export const mayAnswer = (answerer: string, address: string): boolean =>
  isDomain(answerer) ? isWithin(hostOf(address), hostOf(answerer)) : address === answerer;

/** Formats the answerer for a sentence such as "a code was sent to …". */
export const printAnswerer = (statement: Pick<Statement, 'answerer'>): string =>
  answererOf(statement).replace(/^@/, '…@');

/** Returns where the request is sent: a web form's URL, a postal address or an email address. */
export const destinationOf = (
  statement: Pick<Statement, 'answerer' | 'channel' | 'controller'>,
): string =>
  statement.channel?.kind === 'webform'
    ? statement.channel.url
    : statement.channel?.kind === 'post'
      ? statement.controller.postalAddress.join(', ')
      : printAnswerer(statement);

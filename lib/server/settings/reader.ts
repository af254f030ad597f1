import { readAddress } from '@/lib/core/text/address';
import { urlOf } from '@/lib/core/text/url';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Something that the operator must fix before the instance can start, or a command can run. */
export class SetupError extends Error {}

/** Reads settings, and collects what is wrong with them. */
export class Settings {
  readonly problems: string[] = [];

  constructor(private readonly env: Environment) {}

  refuse(name: string, why: string): void {
    this.problems.push(`${name} ${why}`);
  }

  /** An empty setting counts as unset. Quotes are dropped, as some env-file readers keep them. */
  text(name: string): string | undefined {
    const value = this.env[name]?.trim().replace(/^(["'])(.*)\1$/s, '$2');
    return value === '' ? undefined : value;
  }

  number(name: string, fallback: number, most = Number.MAX_SAFE_INTEGER, least = 1): number {
    const text = this.text(name) ?? String(fallback);
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    this.refuse(name, `must be a whole number from ${least} to ${most}.`);
    return fallback;
  }

  webAddress(name: string, mayHoldLogin = false): string | undefined {
    const text = this.text(name);
    const url = urlOf(text);
    if (text && !/^https?:$/.test(url?.protocol ?? ''))
      this.refuse(name, 'must be an http(s) address.');
    if (url?.username && !mayHoldLogin) this.refuse(name, 'cannot hold a user name or password.');
    return text;
  }

  address(name: string): string | undefined {
    const text = this.text(name);
    const address = text && readAddress(text);
    if (text && !address) this.refuse(name, 'must be an email address.');
    return address;
  }
}

export const isLoopback = (host: string): boolean =>
  /^(localhost|127(\.\d+){3}|\[::1\])$/.test(host);

/** Whether a secret or a token may be sent to this URL: it must be HTTPS, or HTTP on loopback. */
export function isSecureAddress(text: string): boolean {
  const url = urlOf(text);
  return url?.protocol === 'https:' || (url?.protocol === 'http:' && isLoopback(url.hostname));
}

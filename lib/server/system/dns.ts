import { Resolver } from 'node:dns/promises';

/** A name with no such record gives an empty list. Any other failure throws, and may pass. */
export interface Dns {
  txt(name: string): Promise<string[]>;
  mx(name: string): Promise<{ exchange: string; priority: number }[]>;
  /** IPv4 first, since receivers are stricter with senders on IPv6. */
  addresses(name: string): Promise<string[]>;
}

function none(error: unknown): [] {
  if (!/^(ENOTFOUND|ENODATA|EBADNAME)$/.test((error as NodeJS.ErrnoException).code ?? ''))
    throw error;
  return [];
}

export function systemDns(servers: readonly string[]): Dns {
  const resolver = new Resolver({ timeout: 4000, tries: 2 });
  if (servers.length > 0) resolver.setServers(servers);
  return {
    txt: async (name) =>
      (await resolver.resolveTxt(name).catch(none)).map((strings) => strings.join('')),
    mx: (name) => resolver.resolveMx(name).catch(none),
    async addresses(name) {
      const results = await Promise.allSettled([
        resolver.resolve4(name).catch(none),
        resolver.resolve6(name).catch(none),
      ]);
      const found = results.flatMap((result) =>
        result.status === 'fulfilled' ? result.value : [],
      );
      const failure = results.find((result) => result.status === 'rejected');
      if (failure && found.length === 0) throw failure.reason;
      return found;
    },
  };
}

const nothing = (): Promise<never[]> => Promise.resolve([]);

/** For try-out mode, which asks nobody. */
export const NO_DNS: Dns = { txt: nothing, mx: nothing, addresses: nothing };

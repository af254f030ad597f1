import { Resolver } from 'node:dns/promises';

/**
 * DNS lookups. Each returns an empty list if the name has no such record. Any other failure throws,
 * and may be temporary.
 */
export interface Dns {
  txt(name: string): Promise<string[]>;
  mx(name: string): Promise<{ exchange: string; priority: number }[]>;
  /** Lists IPv4 addresses first, since mail servers are stricter with senders on IPv6. */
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

/** Finds no records. It is for try-out mode, which makes no DNS queries. */
export const NO_DNS: Dns = { txt: nothing, mx: nothing, addresses: nothing };

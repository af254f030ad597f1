import { useState } from 'react';
import type { MadeToken, TokenListing } from '@/lib/core/api/token-endpoints';
import { useAction } from '../ui/use-action';

export interface TokenCalls {
  list(): Promise<{ tokens: TokenListing[] }>;
  make(): Promise<MadeToken>;
  revoke(id: string): Promise<unknown>;
}

interface Tokens {
  /** Undefined until the list is loaded. */
  readonly tokens?: readonly TokenListing[];
  /** The token that was just made. It is kept only in this page's memory. */
  readonly made?: MadeToken;
  readonly busy: boolean;
  readonly error: unknown;
  readonly load: () => void;
  readonly make: () => void;
  readonly revoke: (id: string) => void;
}

export function useTokens(calls: TokenCalls, initial?: TokenListing[]): Tokens {
  const [tokens, setTokens] = useState(initial);
  const [made, setMade] = useState<MadeToken>();
  const { busy, error, run } = useAction();
  const thenList = (work?: () => Promise<unknown>): void =>
    run(async () => {
      await work?.();
      setTokens((await calls.list()).tokens);
    });
  return {
    tokens,
    made,
    busy,
    error,
    load: () => thenList(),
    make: () => thenList(async () => setMade(await calls.make())),
    revoke: (id) =>
      thenList(async () => {
        await calls.revoke(id);
        if (made?.id === id) setMade(undefined);
      }),
  };
}

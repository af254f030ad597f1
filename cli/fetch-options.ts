export interface FetchOptions {
  readonly to: string;
  readonly codeFile?: string;
  /** When fetching an inbox: the ids of the arrivals to accept or decline, or `all`. */
  readonly accept?: string[];
  readonly decline?: string[];
  readonly json?: boolean;
}

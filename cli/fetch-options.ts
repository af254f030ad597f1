export interface FetchOptions {
  readonly to: string;
  readonly codeFile?: string;
  /** For an inbox: the ids of arrivals, or `all`. */
  readonly accept?: string[];
  readonly decline?: string[];
  readonly json?: boolean;
}

export interface DnsRecord {
  readonly name: string;
  readonly type: 'TXT' | 'MX';
  readonly value: string;
}

export interface Diagnosis {
  readonly id: string;
  /** `unconfirmed` is what cannot be judged from here, or is unwise without being wrong. */
  readonly status: 'pass' | 'fail' | 'unconfirmed';
  readonly detail: string;
  /** To be published. */
  readonly add?: DnsRecord;
}

export type CheckResult = Omit<Diagnosis, 'id'>;

export const pass = (detail: string): CheckResult => ({ status: 'pass', detail });
export const fail = (detail: string, add?: DnsRecord): CheckResult => ({
  status: 'fail',
  detail,
  add,
});
export const unconfirmed = (detail: string): CheckResult => ({ status: 'unconfirmed', detail });

/** A check that breaks is a failure, and the others still run. */
export async function finding(id: string, check: () => Promise<CheckResult>): Promise<Diagnosis> {
  try {
    return { id, ...(await check()) };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return { id, ...fail(`This could not be checked (${code ?? message}).`) };
  }
}

/** As a line of a zone file, where one string holds at most 255 characters. */
export const zoneLine = ({ name, type, value }: DnsRecord): string =>
  `${name}. IN ${type} ${type === 'TXT' ? (value.match(/.{1,255}/g) ?? []).map((part) => `"${part}"`).join(' ') : value}`;

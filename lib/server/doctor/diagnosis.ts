export interface DnsRecord {
  readonly name: string;
  readonly type: 'TXT' | 'MX';
  readonly value: string;
}

export interface Diagnosis {
  readonly id: string;
  /** `unconfirmed` means that it cannot be checked from here, or is unwise without being wrong. */
  readonly status: 'pass' | 'fail' | 'unconfirmed';
  readonly detail: string;
  /** A DNS record that the operator should publish to fix the failure. */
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

/** Runs one check. If it throws, that is reported as a failure, so the other checks still run. */
export async function runCheck(id: string, check: () => Promise<CheckResult>): Promise<Diagnosis> {
  try {
    return { id, ...(await check()) };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return { id, ...fail(`This could not be checked (${code ?? message}).`) };
  }
}

/** Formats a record as a zone file line. A TXT value is split into strings of 255 characters. */
export const zoneLine = ({ name, type, value }: DnsRecord): string =>
  `${name}. IN ${type} ${type === 'TXT' ? (value.match(/.{1,255}/g) ?? []).map((part) => `"${part}"`).join(' ') : value}`;

import { HandbackError, isHandbackError } from '../errors';
import { ENGLISH, type Texts } from '../text/texts';
import { unknownContentOf } from '../unknown-content';
import type { Check, Report, Summary } from './report';

/** Collects the results of checks. A step fails by throwing. */
export class Findings {
  readonly checks: Check[] = [];
  readonly blocksWanted = new Set<number>();
  readonly authoritiesWanted = new Set<string>();
  readonly failures: HandbackError[] = [];
  readonly t: Texts['report'];
  readonly instant: Texts['instant'];

  constructor(readonly texts = ENGLISH) {
    this.t = texts.report;
    this.instant = texts.instant;
  }

  proven(id: string, detail: string): void {
    this.checks.push({ id, status: 'pass', detail, restsOn: 'proof' });
  }

  attested(id: string, detail: string): void {
    this.checks.push({ id, status: 'pass', detail, restsOn: 'operator' });
  }

  unconfirmed(id: string, detail: string): void {
    this.checks.push({ id, status: 'unconfirmed', detail });
  }

  failed(id: string, error: HandbackError): void {
    this.failures.push(error);
    this.checks.push({
      id,
      status: 'fail',
      detail: this.texts.errors(error.code, error.details),
      code: error.code,
    });
  }

  /**
   * If `work` throws anything at all, this records a failure of the check `id` and returns
   * undefined.
   */
  async step<T>(id: string, work: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (cause) {
      this.failed(id, isHandbackError(cause) ? cause : new HandbackError('evidence-unreadable'));
      return undefined;
    }
  }

  /**
   * If checks failed, and all of them only because they met unknown content, this names the first
   * such content.
   */
  get unknownContent(): string | undefined {
    const names = this.failures.map(unknownContentOf);
    return names.includes(undefined) ? undefined : names[0];
  }

  passed(...ids: string[]): boolean {
    return this.checks.some(({ id, status }) => ids.includes(id) && status === 'pass');
  }

  report(confirmed: boolean, summary?: Summary): Report {
    const { checks } = this;
    const common = { subject: 'evidence', checks } as const;
    if (checks.some(({ status }) => status === 'fail'))
      return { ...common, verdict: 'invalid', blocksWanted: [], authoritiesWanted: [] };
    return {
      ...common,
      verdict: confirmed ? 'valid' : 'unconfirmed',
      blocksWanted: [...this.blocksWanted].sort((a, b) => a - b),
      authoritiesWanted: [...this.authoritiesWanted],
      summary,
    };
  }
}

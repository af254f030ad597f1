import type { InstanceDescription } from '@/lib/core/api/instance';
import type { Bytes } from '@/lib/core/bytes';
import { ensure, HandbackError, isHandbackError } from '@/lib/core/errors';
import { linkKeys, type LinkKeys, type LinkSecret, secretFromLink } from '@/lib/core/keys/link';
import { readPdf } from '@/lib/core/pdf/read';
import { type VerifiedRequest, verifyLetter } from '@/lib/core/request/verify';
import type { AnswerTicket, Api } from './api';
import { type CaseRecord, ensureAttested, fetchLetter, fetchRecord } from './case-record';

export interface AnswerPass {
  readonly ticket: AnswerTicket;
  readonly expiresAt: string;
}

/** A request as the company has it: opened with the link, and verified in the company's own hands. */
export class IncomingRequest {
  private constructor(
    readonly api: Api,
    readonly instance: InstanceDescription,
    readonly link: LinkKeys,
    readonly letter: Bytes,
    readonly request: VerifiedRequest,
    /** As last read. */
    public record: CaseRecord,
  ) {}

  /** Only reads: nothing is used up, sent or recorded. */
  static async open(api: Api, caseId: string, secret: LinkSecret): Promise<IncomingRequest> {
    const link = linkKeys(secret);
    const [instance, letter] = await Promise.all([
      api.call('describeInstance', {}),
      fetchLetter(api, caseId, link).catch((error: unknown) => {
        throw isHandbackError(error, 'token-invalid') ? new HandbackError('link-mismatch') : error;
      }),
    ]);
    const request = await verifyLetter(letter, instance.key);
    ensure(
      request.statement.case === caseId && request.statement.link === link.commitment,
      'link-mismatch',
    );
    const record = await fetchRecord(api, instance, request, link.accessToken);
    ensureAttested(letter, record);
    return new IncomingRequest(api, instance, link, letter, request, record);
  }

  get caseId(): string {
    return this.request.statement.case;
  }

  async refresh(): Promise<CaseRecord> {
    this.record = await fetchRecord(this.api, this.instance, this.request, this.link.accessToken);
    return this.record;
  }

  sendCode(): Promise<{ delayed: boolean }> {
    const { accessToken: token, contactKey } = this.link;
    return this.api.call('sendAnswerCode', { case: this.caseId, token, body: { contactKey } });
  }

  async confirm(code: string): Promise<AnswerPass> {
    const { accessToken: token, contactKey } = this.link;
    const { ticket, expiresAt } = await this.api.call('confirmAnswerer', {
      case: this.caseId,
      token,
      body: { contactKey, code },
    });
    return { ticket: ticket as AnswerTicket, expiresAt };
  }
}

/** For a link that lost its fragment: the letter holds the whole one. */
export async function secretFromLetter(pdf: Bytes, caseId: string): Promise<LinkSecret> {
  const links = (await readPdf(pdf)).links.filter((link) => /\/r\/\w+#/.test(link));
  ensure(links.length > 0, 'letter-not-ours');
  const link = links.find((candidate) => candidate.includes(`/r/${caseId}#`));
  ensure(link, 'link-mismatch');
  return secretFromLink(link);
}

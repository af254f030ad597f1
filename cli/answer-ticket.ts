import * as z from 'zod';
import type { IncomingRequest } from '@/lib/client/company/incoming-request';
import type { AnswerTicket, UploadPass } from '@/lib/client/transport/api';
import { ensure, isHandbackError } from '@/lib/core/errors';
import { type IssuedToken, tokenFor } from '@/lib/core/keys/issued-token';
import { answererOf, hostOf, isDomain } from '@/lib/core/request/answerer';
import { instant } from '@/lib/core/schema';
import { decodeTextFile } from '@/lib/core/text/decode';
import { Settings } from '@/lib/server/settings/reader';
import { UsageError } from './failure';
import { readFile } from './read-file';
import { state } from './state';
import { askSecret } from './terminal';

const kept = z.object({
  v: z.literal(1),
  origin: z.string(),
  ticket: z.string(),
  expiresAt: instant,
});

export async function givenToken(
  { api }: IncomingRequest,
  file: string | undefined,
): Promise<IssuedToken | undefined> {
  const text =
    file === undefined
      ? new Settings(process.env).text('HANDBACK_TOKEN')
      : decodeTextFile(await readFile(file, 100_000));
  return text === undefined ? undefined : tokenFor(api.origin, text);
}

export const withUploadPass = <T>(
  incoming: IncomingRequest,
  given: IssuedToken | undefined,
  work: (pass: UploadPass) => Promise<T>,
): Promise<T> => (given?.kind === 'upload' ? work(given.token) : withTicket(incoming, given, work));

/**
 * Runs `work` with an answer ticket for the case. The ticket comes from the company token, if one
 * is given, or else from an earlier run. If no ticket is saved, or the saved one expires during
 * `work`, this gets a new one with a mailed code and runs `work` with that.
 */
export async function withTicket<T>(
  incoming: IncomingRequest,
  given: IssuedToken | undefined,
  work: (ticket: AnswerTicket) => Promise<T>,
): Promise<T> {
  ensure(given?.kind !== 'upload', 'token-upload-only');
  if (given) return work(await incoming.redeem(given.token));

  const { origin } = incoming.api;
  const place = state(incoming.caseId);
  const known = kept.safeParse(await place.read('ticket')).data;
  // Compare origins: a malicious site could use the same case id to obtain the saved ticket.
  if (known?.origin === origin && known.expiresAt > incoming.instance.time) {
    try {
      return await work(known.ticket as AnswerTicket);
    } catch (error) {
      if (!isHandbackError(error, 'answer-code-required')) throw error;
    }
  }
  const address = new Settings(process.env).address('HANDBACK_ANSWER_ADDRESS');
  const pass = await incoming.confirm(await answerCode(incoming, address), address);
  await place.write('ticket', { v: 1, origin, ...pass });
  return work(pass.ticket);
}

async function answerCode(incoming: IncomingRequest, address?: string): Promise<string> {
  const answerer = answererOf(incoming.request.statement);
  if (isDomain(answerer) && !address)
    throw new UsageError(
      `Set HANDBACK_ANSWER_ADDRESS to your address at ${hostOf(answerer)}, where the code should go.`,
    );
  const given = new Settings(process.env).text('HANDBACK_ANSWER_CODE');
  if (given) return given;
  await incoming.sendCode(address);
  const sent = `A code was mailed to ${isDomain(answerer) ? address : answerer}.`;
  const typed = await askSecret(`${sent} Enter it:`);
  if (typed === undefined)
    throw new UsageError(`${sent} Run this again with it in HANDBACK_ANSWER_CODE.`);
  return typed;
}

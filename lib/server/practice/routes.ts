import * as z from 'zod';
import type { MailSummary } from '@/lib/core/api/practice';
import { PRACTICE_IMPORT_PATH } from '@/lib/core/directory/source';
import type { Context } from '../context';
import { readJson } from '../http/body';
import { PRACTICE_CALENDAR_PATH, PRACTICE_EID_PATH } from '../settings/practice';
import { practiceCalendar } from './calendar';
import type { PracticeClock } from './clock';
import { importPracticeDirectory } from './directory';
import type { PracticeEid } from './eid';
import type { Mailbox } from './mailbox';
import { PRACTICE_WALLET_PATH, type PracticeWallet } from './wallet';

export interface Practice {
  readonly mailbox: Mailbox;
  readonly clock: PracticeClock;
  readonly eid: PracticeEid;
  readonly wallet: PracticeWallet;
}

const skipping = z.object({ days: z.int().min(1).max(366) });

/** Answers the routes below `/practice`, which exist only in try-out mode. */
export function handlePractice(
  context: Context,
  { mailbox: { mails }, clock, eid, wallet }: Practice,
  request: Request,
): Promise<Response> | Response {
  const { config, now } = context;
  const { pathname } = new URL(request.url);
  if (pathname.startsWith(PRACTICE_CALENDAR_PATH)) {
    return practiceCalendar(request, config.origin + PRACTICE_CALENDAR_PATH, now);
  }
  // Prevents DNS rebinding: another site could point its own host name at loopback, and then read
  // the mail as same-origin content.
  if (!/^(localhost|127\.0\.0\.1)(:\d+)?$/.test(request.headers.get('Host') ?? ''))
    return new Response(null, { status: 404 });

  if (pathname.startsWith(`${PRACTICE_EID_PATH}/`)) return eid.handle(request);
  if (pathname === PRACTICE_WALLET_PATH) return wallet.handle(request);

  if (pathname === PRACTICE_IMPORT_PATH) return importPracticeDirectory(context, request);

  if (pathname === '/practice/clock' && request.method === 'POST') {
    return readJson(request, skipping, 100).then(
      (body) =>
        clock.skip(skipping.parse(body).days).then(() => new Response(null, { status: 204 })),
      () => new Response(null, { status: 400 }),
    );
  }

  if (pathname === '/practice/mail') {
    const summaries = mails.map(
      ({ id, to, parsed: { subject = '', date, text = '', attachments } }): MailSummary => ({
        id,
        to,
        subject,
        date,
        text,
        attachments: attachments.map(({ filename }) => filename ?? ''),
      }),
    );
    return Response.json(summaries.reverse(), { headers: { 'Cache-Control': 'no-store' } });
  }

  const [, id, index] = /^\/practice\/mail\/(\d+)(?:\/(\d+))?$/.exec(pathname) ?? [];
  const mail = mails.find((candidate) => String(candidate.id) === id);
  const content = index ? mail?.parsed.attachments[Number(index)]?.content : mail?.raw;
  return content
    ? new Response(content as BodyInit, { headers: { 'Content-Type': 'application/octet-stream' } })
    : new Response(null, { status: 404 });
}

import { once } from 'node:events';
import { SMTPServer, type SMTPServerDataStream } from 'smtp-server';
import { type Bytes, concat } from '@/lib/core/bytes';
import { isHandbackError } from '@/lib/core/errors';
import { caseOfReturnPath, KEPT_REPORT_BYTES, recordReport } from '../cases/delivery-reports';
import type { Context } from '../context';
import type { Bounces } from '../settings/mail';
import { readReturnPath, type ReturnPath } from './return-path';
import { smtpError } from './smtp';

const MAX_MAIL_BYTES = 10_000_000;

/**
 * Starts an SMTP or LMTP server for delivery reports, and returns a function that stops it. It
 * accepts mail only for return paths. It relays nothing, and writes no unencrypted mail to disk.
 */
export async function listenForReports(
  context: Context,
  { protocol, host, port, domain }: Bounces,
): Promise<() => Promise<void>> {
  const unknown = (): Error => smtpError(550, '5.1.1 No such mailbox');
  const answer = (
    done: (error?: Error) => void,
    address: string,
    work: (path: ReturnPath) => Promise<unknown>,
  ): void => {
    const path = address.toLowerCase().endsWith(`@${domain}`) && readReturnPath(address);
    if (!path) {
      done(unknown());
      return;
    }
    work(path).then(
      () => {
        done();
      },
      (error: unknown) => {
        if (!isHandbackError(error))
          context.log.error({ error }, 'A delivery report could not be recorded');
        if (isHandbackError(error, 'case-unknown', 'case-deleted', 'contact-key-wrong'))
          done(unknown());
        else done(smtpError(451, '4.3.0 Try again later'));
      },
    );
  };

  const server = new SMTPServer({
    name: domain,
    lmtp: protocol === 'lmtp',
    // STARTTLS is off because the private key of the library's default certificate is public.
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    size: MAX_MAIL_BYTES,
    maxClients: 50,
    closeTimeout: 1000,
    onRcptTo({ address }, { envelope }, done) {
      if (envelope.rcptTo.length > 0) done(smtpError(452, '4.5.3 One recipient at a time'));
      else answer(done, address, (path) => caseOfReturnPath(context, path));
    },
    onData(stream, { envelope }, done) {
      answer(done, envelope.rcptTo[0]?.address ?? '', async (path) =>
        recordReport(context, path, await startOf(stream)),
      );
    },
  });
  const listening = once(server.server, 'listening');
  // Ignore connection errors, such as a client that hangs up.
  server.on('error', () => undefined).listen(port, host);
  await listening;
  return () =>
    new Promise((resolve) => {
      server.close(resolve);
    });
}

async function startOf(stream: SMTPServerDataStream): Promise<Bytes> {
  const kept: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    if (length < KEPT_REPORT_BYTES) kept.push(chunk.subarray(0, KEPT_REPORT_BYTES - length));
    length += chunk.length;
  }
  return concat(kept);
}

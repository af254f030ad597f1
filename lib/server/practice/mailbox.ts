import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import PostalMime, { type Email } from 'postal-mime';
import { SMTPServer, type SMTPServerOptions } from 'smtp-server';
import { smtpError } from '../mail/smtp';
import type { Relay } from '../settings/mail';

export { smtpError };

export interface CaughtMail {
  readonly id: number;
  readonly to: string;
  readonly raw: Uint8Array<ArrayBuffer>;
  readonly parsed: Email;
}

export interface Mailbox {
  readonly relay: Relay;
  /** Oldest first. */
  readonly mails: readonly CaughtMail[];
  close(): Promise<void>;
}

const CAPACITY = 500;

/**
 * A real SMTP server on loopback that keeps mail in memory and passes none on. It refuses any
 * address that starts with `nobody@`, so that a bounce can be tried out. New mail is added to
 * `mails`, which may already hold those of an earlier mailbox.
 */
export async function startMailbox(
  options: SMTPServerOptions = {},
  mails: CaughtMail[] = [],
): Promise<Mailbox> {
  let received = mails.at(-1)?.id ?? 0;
  const server = new SMTPServer({
    name: 'mailbox.localhost',
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onRcptTo({ address }, _, done) {
      done(address.startsWith('nobody@') ? smtpError(550, '5.1.1 No such mailbox') : null);
    },
    onData(stream, { envelope }, done) {
      const keep = async (): Promise<void> => {
        const raw = new Uint8Array(await buffer(stream));
        const parsed = await PostalMime.parse(raw);
        for (const { address } of envelope.rcptTo)
          mails.push({ id: ++received, to: address, raw, parsed });
        mails.splice(0, mails.length - CAPACITY);
      };
      keep().then(() => {
        done();
      }, done);
    },
    ...options,
  });
  // Ignore connection errors, such as a client that hangs up.
  server.on('error', () => undefined);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    relay: { host: '127.0.0.1', port: (server.server.address() as AddressInfo).port, tls: 'none' },
    mails,
    close: () =>
      new Promise((resolve) => {
        server.close(resolve);
      }),
  };
}

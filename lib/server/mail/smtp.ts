import { TLSSocket } from 'node:tls';
import { format, promisify } from 'node:util';
import SMTPConnection from 'nodemailer/lib/smtp-connection';
import type { Bytes } from '@/lib/core/bytes';
import type { SmtpRecord } from '@/lib/core/events/records';
import { hostOf } from '@/lib/core/request/answerer';
import { MINUTE, SECOND } from '@/lib/core/time';
import type { Relay } from '../settings/mail';

/** A mail that is built and signed. Every attempt sends these same bytes. */
export interface SignedMail {
  readonly from: string;
  readonly to: string;
  readonly raw: Bytes;
  /**
   * Asks for delivery status notifications. A server that does not offer them sends only bounces.
   */
  readonly reports?: boolean;
}

export const smtpError = (responseCode: number, text: string): Error =>
  Object.assign(new Error(text), { responseCode });

/**
 * Limits on the transcript and on an attempt's duration: a hostile server could reply endlessly.
 */
const MOST = { lines: 100, characters: 500, time: 5 * MINUTE };

export type SmtpExchange = Pick<SmtpRecord, 'outcome' | 'peer' | 'reply' | 'transcript'>;

/**
 * Makes one attempt to send a mail over SMTP. It never throws: a failure is returned as the
 * outcome. Without a mail, it only connects and logs in.
 */
export async function handOver(relay: Relay, mail?: SignedMail): Promise<SmtpExchange> {
  const transcript: string[] = [];
  const peer: SmtpExchange['peer'] = {
    role: relay.ip ? 'mx' : 'relay',
    host: relay.host,
    ip: relay.ip,
  };
  let recording = true;
  const ignore = (): void => undefined;
  const debug = ({ tnx }: { tnx?: string }, ...words: unknown[]): void => {
    if (!recording || (tnx !== 'client' && tnx !== 'server')) return;
    for (const line of format(...words).split(/\r?\n/))
      if (transcript.length < MOST.lines)
        transcript.push(`${tnx === 'client' ? 'C' : 'S'}: ${line.slice(0, MOST.characters)}`);
  };

  const connection = new SMTPConnection({
    host: relay.ip ?? relay.host,
    ...(relay.tls === 'opportunistic' && {
      servername: relay.host,
      tls: { servername: relay.host, rejectUnauthorized: false },
    }),
    port: relay.port,
    name: relay.name ?? (mail && hostOf(mail.from)),
    secure: relay.tls === 'implicit',
    requireTLS: relay.tls === 'starttls',
    ignoreTLS: relay.tls === 'none',
    connectionTimeout: 15 * SECOND,
    greetingTimeout: 15 * SECOND,
    socketTimeout: 120 * SECOND,
    transactionLog: true,
    logger: { debug, trace: ignore, info: ignore, warn: ignore, error: ignore, fatal: ignore },
  });
  const broken = new Promise<never>((_, reject) => {
    connection.on('error', reject).on('end', () => {
      reject(new Error('The connection was closed'));
    });
  });

  const timeout = setTimeout(() => {
    connection.close();
  }, MOST.time);

  const converse = async (): Promise<string> => {
    await promisify(connection.connect.bind(connection))();
    peer.tls = tlsOf(connection._socket);
    // Keep the operator's login out of the transcript, which the person can read.
    recording = false;
    if (relay.login) await promisify(connection.login.bind(connection))({ ...relay.login });
    recording = true;
    if (!mail) return '';
    const { from, to, raw, reports } = mail;
    const dsn = reports ? { ret: 'HDRS', notify: ['SUCCESS', 'FAILURE', 'DELAY'] } : undefined;
    const info = await promisify(connection.send.bind(connection))(
      { from, to, dsn },
      Buffer.from(raw),
    );
    return info.response;
  };

  try {
    const reply = await Promise.race([converse(), broken]);
    recording = false;
    connection.quit();
    return { outcome: 'accepted', peer, reply: reply.slice(0, MOST.characters), transcript };
  } catch (error) {
    connection.close();
    const { responseCode = 0, command = '', response, code } = error as SMTPConnection.SMTPError;
    // Only a permanent refusal of the recipient or the message is a bounce. One at the login or at
    // the sender is a setup fault for the operator to fix, so the mail counts as deferred.
    const rejected =
      responseCode >= 500 && responseCode !== 530 && ['RCPT TO', 'DATA'].includes(command);
    const reply = recording ? (response ?? code ?? 'ECONNECTION') : 'EAUTH';
    return {
      outcome: rejected ? 'rejected' : 'deferred',
      peer,
      reply: reply.slice(0, MOST.characters),
      transcript,
    };
  } finally {
    clearTimeout(timeout);
  }
}

function tlsOf(socket: unknown): SmtpExchange['peer']['tls'] {
  if (!(socket instanceof TLSSocket)) return undefined;
  return {
    protocol: socket.getProtocol() ?? '',
    certificate: socket.getPeerCertificate().raw.toString('base64'),
    verified: socket.authorized,
  };
}

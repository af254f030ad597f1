import { TLSSocket } from 'node:tls';
import { format, promisify } from 'node:util';
import SMTPConnection from 'nodemailer/lib/smtp-connection';
import type { Bytes } from '@/lib/core/bytes';
import type { SmtpRecord } from '@/lib/core/events/records';
import { SECOND } from '@/lib/core/time';

export interface Relay {
  readonly host: string;
  readonly port: number;
  readonly tls: 'implicit' | 'starttls' | 'none';
  readonly login?: { readonly user: string; readonly pass: string };
}

/** A mail that is built and signed. Every attempt sends these same bytes. */
export interface SignedMail {
  readonly from: string;
  readonly to: string;
  readonly raw: Bytes;
}

export type Exchange = Pick<SmtpRecord, 'outcome' | 'peer' | 'reply' | 'transcript'>;

/** One attempt. It never throws: whatever happens is the outcome. */
export async function handOver(relay: Relay, { from, to, raw }: SignedMail): Promise<Exchange> {
  const transcript: string[] = [];
  const peer: Exchange['peer'] = { role: 'relay', host: relay.host };
  let recording = true;
  const ignore = (): void => undefined;
  const debug = ({ tnx }: { tnx?: string }, ...words: unknown[]): void => {
    if (!recording || (tnx !== 'client' && tnx !== 'server')) return;
    for (const line of format(...words).split(/\r?\n/))
      transcript.push(`${tnx === 'client' ? 'C' : 'S'}: ${line}`);
  };

  const connection = new SMTPConnection({
    host: relay.host,
    port: relay.port,
    name: from.slice(from.indexOf('@') + 1),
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

  const converse = async (): Promise<string> => {
    await promisify(connection.connect.bind(connection))();
    peer.tls = tlsOf(connection._socket);
    // The record goes to the person, who must not learn the operator's login.
    recording = false;
    if (relay.login) await promisify(connection.login.bind(connection))({ ...relay.login });
    recording = true;
    const info = await promisify(connection.send.bind(connection))({ from, to }, Buffer.from(raw));
    return info.response;
  };

  try {
    const reply = await Promise.race([converse(), broken]);
    recording = false;
    connection.quit();
    return { outcome: 'accepted', peer, reply, transcript };
  } catch (error) {
    connection.close();
    const { responseCode = 0, command = '', response, code } = error as SMTPConnection.SMTPError;
    // A permanent error at the login or the sender is the operator's to mend, and no bounce.
    const rejected =
      responseCode >= 500 && responseCode !== 530 && ['RCPT TO', 'DATA'].includes(command);
    const reply = recording ? (response ?? code ?? 'ECONNECTION') : 'EAUTH';
    return { outcome: rejected ? 'rejected' : 'deferred', peer, reply, transcript };
  }
}

function tlsOf(socket: unknown): Exchange['peer']['tls'] {
  if (!(socket instanceof TLSSocket)) return undefined;
  return {
    protocol: socket.getProtocol() ?? '',
    certificate: socket.getPeerCertificate().raw.toString('base64'),
  };
}

import { generateKeyPairSync } from 'node:crypto';
import { createTransport } from 'nodemailer';

const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

/** Builds a mail that is DKIM-signed for `domain`, and publishes the key in the DNS `zone`. */
export async function signedMail(zone, domain, mail) {
  zone[`mail._domainkey.${domain}`] = {
    TXT: [`v=DKIM1; p=${publicKey.export({ type: 'spki', format: 'der' }).toString('base64')}`],
  };
  const dkim = {
    domainName: domain,
    keySelector: 'mail',
    privateKey: privateKey.export({ type: 'pkcs8', format: 'pem' }),
  };
  const transport = createTransport({
    streamTransport: true,
    buffer: true,
    newline: 'windows',
    dkim,
  });
  return new Uint8Array((await transport.sendMail(mail)).message);
}

/** Builds an RFC 3464 delivery report, with a group of fields for each `[recipient, action]`. */
export const deliveryReport = (...outcomes) =>
  [
    'From: MAILER-DAEMON@relay.example',
    'Subject: Delivery status',
    'Content-Type: multipart/report; report-type=delivery-status; boundary=b',
    '\r\n--b\r\n\r\nSee below.\r\n--b\r\nContent-Type: message/delivery-status\r\n\r\nReporting-MTA: dns; relay.example',
    ...outcomes.map(
      ([recipient, action]) =>
        `\r\nFinal-Recipient: rfc822;\r\n ${recipient}\r\nAction: ${action}\r\nStatus: 5.1.1`,
    ),
    '--b--\r\n',
  ].join('\r\n');

/**
 * Delivers a mail to the bounce listener as a mail server would, with an empty envelope sender.
 * Returns the reply's status code.
 */
export function mailBack(port, to, raw, lmtp = true) {
  return createTransport({ host: '127.0.0.1', port, lmtp })
    .sendMail({ envelope: { from: '', to }, raw: Buffer.from(raw) })
    .then(
      ({ rejectedErrors, response }) =>
        rejectedErrors?.[0]?.responseCode ?? Number(response.slice(0, 3)),
      (error) => error.responseCode ?? error,
    );
}

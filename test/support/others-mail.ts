import { generateKeyPairSync } from 'node:crypto';
import { createTransport } from 'nodemailer';

const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

/** A mail as its sender's provider signs it. The key is published in `zone`. */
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

/** RFC 3464, with a group for each `[recipient, action]`. */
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

/** Hands a mail to a listener as a mail server would, from the empty sender. Gives the reply's code. */
export function mailBack(port, to, raw, lmtp = true) {
  return createTransport({ host: '127.0.0.1', port, lmtp })
    .sendMail({ envelope: { from: '', to }, raw: Buffer.from(raw) })
    .then(
      ({ rejectedErrors, response }) =>
        rejectedErrors?.[0]?.responseCode ?? Number(response.slice(0, 3)),
      (error) => error.responseCode ?? error,
    );
}

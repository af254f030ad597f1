import PostalMime from 'postal-mime';
import { type Bytes, sameBytes } from '../bytes';
import { ensure } from '../errors';
import type { OpenedEvent } from '../events/opened-event';
import { smtpRecord } from '../events/records';
import { sha256 } from '../keys/hash';
import { verifyDkim } from '../mail/dkim';
import { answererOf } from '../request/answerer';
import type { Statement } from '../request/statement';
import { decodeJson } from '../schema';
import { cleanLine } from '../text/line';
import type { Findings } from './findings';

/** This limit is far above the size of any mail that an instance writes. */
const MAX_MAIL_BYTES = 4_000_000;

/**
 * Checks each mail to the company: its DKIM signature, its recipient, its attachment, and the mail
 * server's reply.
 */
export async function checkMails(
  findings: Findings,
  entries: readonly OpenedEvent[],
  statement: Statement,
  letter: Bytes,
): Promise<void> {
  const { t, instant } = findings;
  const address = answererOf(statement);
  for (const { event, openings } of entries) {
    if (event.type !== 'sent' && event.type !== 'bounced' && event.type !== 'relayed') continue;
    const [mail, json] = [openings['mail.eml']?.content, openings['smtp.json']?.content];
    const about = {
      what: event.type === 'relayed' ? 'message' : 'request',
      time: instant(event.time),
      address,
    };
    if (!mail || !json) {
      findings.unconfirmed('smtp', t('mailUnopened', about));
      continue;
    }

    await findings.step('mail', async () => {
      ensure(mail.length <= MAX_MAIL_BYTES, 'mail-mismatch');
      const record = decodeJson(smtpRecord, json, 'smtp-mismatch');
      const domain = await verifyDkim(mail, record.dkim);

      const { to = [], attachments } = await PostalMime.parse(mail);
      const carried =
        event.type === 'relayed'
          ? entries[event.facts.of]?.openings['message.json']?.content
          : letter;
      ensure(to.length === 1 && to[0]?.address === address, 'mail-mismatch');
      ensure(
        !carried ||
          attachments.some(({ content }) =>
            sameBytes(new Uint8Array(content as ArrayBuffer), carried),
          ),
        'mail-mismatch',
      );

      const accepted = event.type === 'relayed' ? event.facts.accepted : event.type === 'sent';
      const direct = event.type !== 'bounced' && event.facts.direct === true;
      ensure(direct === (accepted && record.peer.role === 'mx'), 'smtp-mismatch');
      ensure(
        record.mail === sha256(mail) &&
          record.to === address &&
          (record.outcome === 'accepted') === accepted,
        'smtp-mismatch',
      );
      findings.attested('dkim', t('dkim', { ...about, domain, record: record.dkim.name }));
      const reply = cleanLine(record.reply).slice(0, 200);
      findings.attested(
        'smtp',
        t(direct ? 'smtpDirect' : accepted ? 'smtpAccepted' : 'smtpRefused', {
          tls: record.peer.tls ? (record.peer.tls.verified ? 'verified' : 'unverified') : 'none',
          ...about,
          host: cleanLine(record.peer.host),
          reply,
        }),
      );
    });
  }
}

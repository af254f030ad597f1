import { fromUtf8 } from '../bytes';
import type { OpenedEvent } from '../events/opened-event';
import { type InstanceKey, keyForEvent } from '../keys/instance-key';
import { signedBy, type SignedBy } from '../mail/signed-by';
import type { Statement } from '../request/statement';
import type { Texts } from '../text/texts';
import type { Findings } from './findings';

/**
 * Checks mail that the person added, or that arrived at a return path. Such a mail proves only what
 * its DKIM signature covers.
 */
export async function checkOthersMails(
  findings: Findings,
  entries: readonly OpenedEvent[],
  statement: Statement,
  instanceKey: InstanceKey,
): Promise<void> {
  const { t, instant } = findings;
  for (const { event, openings, message } of entries) {
    const mail = (openings['file.eml'] ?? openings['report.eml'])?.content;
    const opened = openings['dkim.jws']?.content;
    if (!mail) continue;
    await findings.step('other-mail', async () => {
      const key = opened ? fromUtf8(opened) : message?.dkim;
      const which = t('otherMail.which', { time: instant(event.time), type: event.type });
      if (key === undefined)
        findings.unconfirmed('other-mail', `${which} ${t('otherMail.unsigned')}`);
      else
        findings.attested(
          'other-mail',
          `${which} ${signedByText(await signedBy(mail, key, statement, await keyForEvent(event.jws, instanceKey)), findings.texts)}`,
        );
    });
  }
}

export const signedByText = (
  { domain, keySeenAt, byCompany, toCompany, aboutCase, date }: SignedBy,
  { report: t, instant }: Texts,
): string =>
  [
    t('otherMail.signed', { domain, time: instant(keySeenAt) }),
    t(byCompany ? 'otherMail.byCompany' : toCompany ? 'otherMail.toCompany' : 'otherMail.neither'),
    t(aboutCase ? 'otherMail.aboutCase' : 'otherMail.notAboutCase'),
    ...(date ? [t('otherMail.dated', { time: instant(date) })] : []),
  ].join(' ');

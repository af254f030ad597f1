import { getDomain } from 'tldts';
import { ensure, failingAs } from '@/lib/core/errors';
import { MAILBOX_ATTESTATION } from '@/lib/core/identity/mailbox';
import { readRecipientKey } from '@/lib/core/keys/case-key';
import { sealAddress } from '@/lib/core/keys/contact';
import { verifySigned } from '@/lib/core/keys/instance-key';
import type { ContactKey } from '@/lib/core/keys/link';
import { hostOf, isDomain } from '@/lib/core/request/answerer';
import { commitmentToTerms } from '@/lib/core/request/case-terms';
import { DAY } from '@/lib/core/time';
import { admitMail } from '../access/quotas';
import { charges, use } from '../access/rate-limit';
import { signEvent } from '../cases/append-event';
import { caseExpiry } from '../cases/expiry';
import { isRepeat, openCase } from '../cases/opening';
import { requestStamp } from '../cases/request-stamp';
import { existingOffer, keepRoute } from '../cases/transfer';
import { recentKey } from '../keys/instance-keys';
import { MailTexts } from '../mail/mail-texts';
import { queueMail } from '../mail/outbox';
import type { Guard } from '../store/guarded';
import type { Handler } from './handler';

/**
 * Opens a case for a request that the person sends themselves. The instance learns the person's and
 * the answerer's address. It vouches for nothing in the letter, and mails nothing to the company.
 */
export const registerCase: Handler<'registerCase'> = async (context, { body }) => {
  const { case: id, answerer, salt, publicKey, languages } = body;
  const { address, confirmedAt, statement } = await verifySigned(
    MAILBOX_ATTESTATION,
    body.mailbox,
    recentKey(context.keys, context.now()),
  );
  if (await isRepeat(context, id, body.ownerTokenHash)) return;
  ensure(context.now().getTime() - Date.parse(confirmedAt) <= DAY, 'mailbox-unconfirmed');
  const domain = hostOf(answerer);
  ensure(!isDomain(answerer) || getDomain(domain, { allowPrivateDomains: true }), 'domain-shared', {
    domain,
  });
  const fingerprint = (
    await failingAs('key-invalid', () => readRecipientKey(publicKey))
  ).getFingerprint();
  if (body.route) await existingOffer(context, body.route.fingerprint);

  const guard: Guard = async () => [
    // Registrations are limited for each statement. The letter contains the mailbox attestation,
    // and someone who reads the letter must not be able to open further cases with it.
    ...(await charges(context, use('registrations', statement))),
    ...(await admitMail(context, {
      kind: 'requests',
      from: address,
      to: answerer,
      selfSent: true,
    })),
  ];
  await openCase(context, { id, ownerHash: body.ownerTokenHash }, guard, async () => {
    const contactKey = body.contactKey as ContactKey;
    const facts = {
      letter: body.letterHash,
      terms: commitmentToTerms({ salt, answerer, fingerprint }),
    };
    const created = await signEvent(
      context,
      { case: id, seq: 0, prev: statement },
      { type: 'created', facts, parts: {} },
    );
    const row = {
      id,
      accessHash: body.accessTokenHash,
      ownerHash: body.ownerTokenHash,
      publicKey,
      sealedPerson: await sealAddress(contactKey, 'person', address, languages.person),
      sealedAnswerer: await sealAddress(contactKey, 'answerer', answerer, languages.answerer),
      expiresAt: caseExpiry(context),
    };
    return [
      { do: 'add-case', row },
      { do: 'put-part', row: { caseId: id, name: 'letter', sealed: body.sealedLetter } },
      ...(await keepRoute(id, contactKey, body.route)),
      ...created.changes,
      ...(await requestStamp(context, id, facts.letter)),
      await queueMail(
        context,
        id,
        (await MailTexts.in(context.config, languages.person)).registered(address, id, created.jws),
      ),
    ];
  });
};

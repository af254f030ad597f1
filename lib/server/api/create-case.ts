import { isDeepStrictEqual } from 'node:util';
import { fromBase64Url } from '@/lib/core/bytes';
import { ensure } from '@/lib/core/errors';
import { sealAddress } from '@/lib/core/keys/contact';
import { sha256 } from '@/lib/core/keys/hash';
import { answerLink, linkKeys, type LinkSecret, readLinkSecret } from '@/lib/core/keys/link';
import { tokenHash } from '@/lib/core/keys/token';
import { answererOf } from '@/lib/core/request/answerer';
import { ensureReproducible } from '@/lib/core/request/letter';
import { sealLetter } from '@/lib/core/request/stored-letter';
import { type VerifiedRequest, verifyRequestFiles } from '@/lib/core/request/verify-letter';
import { DAY } from '@/lib/core/time';
import { admitMail } from '../access/quotas';
import { mailboxOf, spend, use } from '../access/rate-limit';
import { signEvent } from '../cases/append-event';
import { caseExpiry } from '../cases/expiry';
import { isRepeat, openCase } from '../cases/opening';
import { requestStamp } from '../cases/request-stamp';
import { existingOffer, keepRoute } from '../cases/transfer';
import type { Context } from '../context';
import { installedFonts } from '../fonts';
import { recentKey } from '../keys/instance-keys';
import { MailTexts } from '../mail/mail-texts';
import { queueRecordedMail } from '../mail/outbox';
import type { Change } from '../store/store';
import type { Call, Handler } from './handler';

type Submission = Call<'createCase'>['body'];

/**
 * Checks a request, opens its case and queues the mail to the company. The server sees the request
 * in the clear during this call. Afterwards, the only copy that it can read by itself is in the
 * sealed mail job.
 */
export const createCase: Handler<'createCase'> = async (context, { body }) => {
  const request = await verifyRequestFiles(
    { bytes: body.statement, proofs: body.proofs },
    recentKey(context.keys, context.now()),
  );
  const secret = readLinkSecret(body.linkSecret);
  if (await isRepeat(context, request.statement.case, body.ownerTokenHash)) return;

  ensureCurrent(context, request);
  const { person, channel, receiver } = request.statement;
  ensure(!channel, 'channel-wrong');
  const offered = body.route && (await existingOffer(context, body.route.fingerprint)).receiver;
  ensure(isDeepStrictEqual(offered, receiver), 'receiver-wrong');
  const [from, to] = [person.email, answererOf(request.statement)];
  await openCase(
    context,
    { id: request.statement.case, ownerHash: body.ownerTokenHash },
    () => admitMail(context, { kind: 'requests', from, to }),
    async () => {
      // Rendering the letter again is the expensive check, so failures are rate-limited. A faulty
      // letter counts only against the requester's own mailbox, and a good one is refunded.
      const refund = await spend(context, use('faulty-letters', mailboxOf(from)));
      await ensureReproducible(body.letter, request, secret, installedFonts);
      await refund();
      return newCase(context, request, secret, body);
    },
  );
};

function ensureCurrent({ config, now }: Context, { statement, proven }: VerifiedRequest): void {
  ensure(
    statement.origin === config.origin && statement.practice === config.practice,
    'wrong-instance',
  );
  const recent = (time: string): boolean => Math.abs(Date.parse(time) - now().getTime()) <= DAY;
  ensure(recent(statement.time), 'statement-stale');
  ensure(recent(proven.mailbox.confirmedAt), 'mailbox-unconfirmed');
}

async function newCase(
  context: Context,
  { statement, hash, bytes }: VerifiedRequest,
  secret: LinkSecret,
  { letter, ownerTokenHash, language, route }: Submission,
): Promise<Change[]> {
  const id = statement.case;
  const link = linkKeys(secret);
  const facts = { letter: sha256(letter) };
  const created = await signEvent(
    context,
    { case: id, seq: 0, prev: hash },
    { type: 'created', facts, parts: {} },
  );
  const mail = (await MailTexts.in(context.config, statement.language)).request(
    statement,
    answerLink(statement.origin, id, secret),
    letter,
  );
  return [
    {
      do: 'add-case',
      row: {
        id,
        accessHash: tokenHash(link.accessToken),
        ownerHash: ownerTokenHash,
        publicKey: fromBase64Url(statement.recipients[0].key),
        sealedPerson: await sealAddress(
          link.contactKey,
          'person',
          statement.person.email,
          language,
        ),
        sealedAnswerer: await sealAddress(
          link.contactKey,
          'answerer',
          answererOf(statement),
          statement.language,
        ),
        expiresAt: caseExpiry(context),
      },
    },
    {
      do: 'put-part',
      row: { caseId: id, name: 'letter', sealed: await sealLetter(link, id, letter) },
    },
    ...(await keepRoute(id, link.contactKey, route)),
    ...created.changes,
    ...(await requestStamp(context, id, facts.letter)),
    await queueRecordedMail(context, id, mail, link.contactKey, {
      request: { statement: bytes, letter },
      language,
    }),
  ];
}

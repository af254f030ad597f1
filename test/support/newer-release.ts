import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { CompactSign, decodeJwt, importJWK } from 'jose';
import { beginRequest } from '@/lib/client/person/request/send-request';
import { fromBase64Url, fromUtf8, utf8 } from '@/lib/core/bytes';
import { sealPart } from '@/lib/core/events/part';
import { readRecipientKey } from '@/lib/core/keys/case-key';
import { sha256 } from '@/lib/core/keys/hash';
import { instanceFingerprint } from '@/lib/core/keys/instance-key';
import { linkKeys } from '@/lib/core/keys/link';
import { tokenHash } from '@/lib/core/keys/token';
import { signSlot } from '@/lib/core/pdf/pades';
import { fillSlot } from '@/lib/core/pdf/signature-slot';
import { termsOf } from '@/lib/core/request/case-terms';
import { renderLetter } from '@/lib/core/request/letter';
import { sealLetter } from '@/lib/core/request/stored-letter';
import { installedFonts } from '@/lib/server/fonts';

// A stand-in for a later release of Handback, which shares the database and the keys with this one.
// It writes with `jose` and SQL, and so is not held back by this release's schemas. No real release
// will ever use the names below.

export const NEWER_TYPE = 'from-the-future';
export const NEWER_TEMPLATE = 'request-9999';

/** Signs any payload with the instance's key. */
export async function signAsInstance(dataDir, kind, payload) {
  const { signing } = JSON.parse(readFileSync(join(dataDir, 'keys.json')));
  const header = {
    alg: 'ES256',
    typ: `handback-${kind}+jws`,
    kid: await instanceFingerprint(signing),
  };
  return new CompactSign(utf8(JSON.stringify(payload)))
    .setProtectedHeader(header)
    .sign(await importJWK(signing, 'ES256'));
}

export function inDatabase(dataDir, work) {
  const db = new Database(join(dataDir, 'handback.sqlite'));
  try {
    return work(db);
  } finally {
    db.close();
  }
}

/** Adds an event to a case. `files` become its parts, and `fields` replace or add to its own. */
export async function addNewerEvent(dataDir, caseId, fields = {}, files = {}) {
  const first = (sql) => inDatabase(dataDir, (db) => db.prepare(sql).pluck().get(caseId));
  const insert = (into, ...values) =>
    inDatabase(dataDir, (db) =>
      db.prepare(`insert into ${into} values (?, ?, ?)`).run(caseId, ...values),
    );

  const key = await readRecipientKey(
    new Uint8Array(first('select public_key from cases where id = ?')),
  );
  const parts = {};
  for (const [name, content] of Object.entries(files)) {
    const { commitment, sealed } = await sealPart(
      [key],
      typeof content === 'string' ? utf8(content) : content,
    );
    insert('parts (case_id, name, sealed)', commitment, sealed);
    parts[name] = commitment;
  }
  const last = first('select jws from events where case_id = ? order by seq desc');
  const { seq, time, practice } = decodeJwt(last);
  const place = { v: 1, case: caseId, seq: seq + 1, prev: sha256(last), time, practice };
  const event = { ...place, type: NEWER_TYPE, facts: {}, parts, ...fields };
  insert('events (case_id, seq, jws)', seq + 1, await signAsInstance(dataDir, 'event', event));
}

/**
 * Signs a request whose statement has the given changes. With `attested: false`, its mailbox proof is
 * a real one, but for the statement without the changes. `moreProofs` is given the statement's hash.
 */
export async function signNewerRequest(
  { vault: { api }, ticket },
  content,
  { changes = { template: NEWER_TEMPLATE }, attested = true, moreProofs = async () => ({}) } = {},
) {
  const begun = await beginRequest(api, { ...content, channel: { kind: 'mailbox' } }, { ticket });
  const statement = JSON.parse(begun.entry.statement);
  const bytes = utf8(JSON.stringify({ ...statement, ...changes }));
  const hash = sha256(bytes);
  const { attestation } = await api.call('attestMailbox', {
    token: ticket,
    body: { statement: hash },
  });
  const proofs = {
    ...(attested ? { v: 1, mailbox: attestation } : begun.proofs),
    ...(await moreProofs(hash)),
  };

  const request = { statement, bytes, hash, proofs, proven: { mailbox: decodeJwt(attestation) } };
  const unsigned = await renderLetter(request, begun.entry.linkSecret, installedFonts);
  const letter = fillSlot(unsigned, await signSlot(unsigned, begun.letterKey));
  return {
    entry: { ...begun.entry, statement: fromUtf8(bytes) },
    statement,
    bytes,
    proofs,
    attestation,
    letter,
  };
}

/** Opens a case for such a request through the real API, which never sees a statement that the person sends themselves. */
export async function addNewerCase(person, content, options) {
  const signed = await signNewerRequest(person, content, options);
  const { entry, statement, letter } = signed;
  const link = linkKeys(entry.linkSecret);
  const { answerer, salt } = termsOf(statement);
  await person.vault.update(({ cases }) => void cases.push(entry));
  await person.vault.api.call('registerCase', {
    body: {
      case: entry.id,
      mailbox: signed.attestation,
      answerer,
      salt,
      publicKey: fromBase64Url(statement.recipients[0].key),
      letterHash: sha256(letter),
      sealedLetter: await sealLetter(link, entry.id, letter),
      contactKey: link.contactKey,
      accessTokenHash: tokenHash(link.accessToken),
      ownerTokenHash: tokenHash(entry.ownerToken),
      languages: { person: 'en', answerer: 'en' },
    },
  });
  return { ...signed, id: entry.id };
}

import { compactDecrypt, exportJWK, generateKeyPair, importJWK } from 'jose';
import { Certificate } from 'pkijs';
import * as z from 'zod';
import { ensure, failingAs } from '@/lib/core/errors';
import { EID_ATTESTATION, idToken } from '@/lib/core/identity/eid';
import { verifyPid, walletNonce } from '@/lib/core/identity/pid';
import { sha256 } from '@/lib/core/keys/hash';
import { privateJwk, publicJwk } from '@/lib/core/keys/instance-key';
import { newId } from '@/lib/core/keys/printed-code';
import { decodeJson } from '@/lib/core/schema';
import { derOf } from '@/lib/core/signature/certificate';
import { after, MINUTE, toInstant } from '@/lib/core/time';
import { admit, countVisit, SealedState } from '../identity/visits';
import {
  clientIdOf,
  ENCRYPTION,
  linkTo,
  QUERY_ID,
  signedRequest,
  WALLET_PATH,
} from '../wallet/request';
import { checkStatus } from '../wallet/status';
import type { Handler } from './handler';

const LIFETIME = 10 * MINUTE;

const VISIT = new SealedState(
  'wallet',
  z.object({
    id: z.string(),
    mailbox: z.string(),
    key: privateJwk,
    request: z.object({ statement: z.string(), case: z.string(), caseKey: z.string() }),
  }),
);

const answerSchema = z.object({
  state: z.string().optional(),
  error: z.string().optional(),
  vp_token: z.object({ [QUERY_ID]: z.tuple([idToken]) }).optional(),
});

export const startWallet: Handler<'startWallet'> = async (context, { body }) => {
  const { wallet, config, store } = context;
  ensure(wallet && (wallet.qr || body.device === 'same'), 'provider-unknown');
  const { mailbox, statement } = await admit(context, body.mailbox);
  const pair = await generateKeyPair(ENCRYPTION.alg, { crv: 'P-256', extractable: true });
  const key = privateJwk.parse(await exportJWK(pair.privateKey));

  const [id, now] = [newId(), context.now()];
  const [address, expiresAt] = [`${config.origin}${WALLET_PATH}/${id}`, after(now, LIFETIME)];
  const asking = {
    address,
    nonce: walletNonce(statement),
    state: id,
    publicKey: publicJwk.parse(key),
    now,
    expiresAt,
  };
  const row = { id, device: body.device, request: await signedRequest(wallet, asking), expiresAt };
  await store.apply({ do: 'add-presentation', row });
  const request = { statement, case: body.case, caseKey: body.caseKey };
  return {
    url: linkTo(wallet, address),
    state: id,
    visit: await VISIT.seal(context, { id, mailbox, key, request }),
  };
};

/**
 * Verifies and attests the wallet's answer, or returns no proof if it has not answered yet. This is
 * the only call in which the server sees the decrypted presentation, and it stores nothing from it.
 */
export const finishWallet: Handler<'finishWallet'> = async (
  context,
  { body: { visit, query } },
) => {
  const { wallet, store } = context;
  const { id, mailbox, key, request } = await VISIT.open(context, visit);
  const row = await store.presentation(id);
  ensure(wallet && row && row.expiresAt > context.now(), 'visit-stale');
  if (row.answer === null) return {};
  ensure(
    row.device !== 'same' ||
      sha256(new URLSearchParams(query).get('response_code') ?? '') === row.codeHash,
    'visit-stale',
  );
  await countVisit(context, mailbox);

  const answer = row.answer.includes('.')
    ? await decrypted(row.answer, key)
    : { error: row.answer };
  ensure(answer.error !== 'access_denied', 'provider-cancelled');
  const token = answer.vp_token?.[QUERY_ID][0];
  ensure(token && answer.state === id, 'wallet-failed');

  // Every later reader repeats this check as of the attestation's time, so use that exact time.
  const time = toInstant(context.now());
  const anchors = wallet.issuers.map(({ certificate }) =>
    Certificate.fromBER(new Uint8Array(certificate)),
  );
  const audience = clientIdOf(wallet);
  const pid = await verifyPid(
    token,
    { anchors, audience, types: wallet.types },
    request.statement,
    new Date(time),
  );
  const issuer = wallet.issuers[anchors.indexOf(pid.anchor)];
  ensure(issuer, 'wallet-issuer-unlisted');
  const attestation = await context.keys.signer.sign(EID_ATTESTATION, {
    v: 1,
    ...request,
    time,
    provider: issuer.name,
    person: pid.person,
    level: issuer.level,
    token: sha256(token),
    wallet: {
      anchor: Buffer.from(derOf(pid.anchor)).toString('base64url'),
      audience,
      type: String(pid.claims.vct),
      device: row.device,
      statusChecked: await checkStatus(context, pid),
    },
  });
  return { proof: { attestation, token } };
};

const decrypted = (
  jwe: string,
  key: z.infer<typeof privateJwk>,
): Promise<z.infer<typeof answerSchema>> =>
  failingAs('wallet-failed', async () => {
    const { plaintext } = await compactDecrypt(jwe, await importJWK(key, ENCRYPTION.alg), {
      keyManagementAlgorithms: [ENCRYPTION.alg],
      contentEncryptionAlgorithms: ENCRYPTION.enc,
    });
    return decodeJson(answerSchema, plaintext, 'wallet-failed');
  });

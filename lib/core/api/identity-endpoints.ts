import * as z from 'zod';
import { idToken } from '../identity/eid';
import { providerKey } from '../identity/id-token';
import { bytes, compactJws, digest, id, keyFingerprint } from '../schema';
import { trustedLists } from '../signature/trusted-lists';
import type { Endpoint } from './endpoint';

/** The path to which every provider redirects the browser afterwards. */
export const RETURN_PATH = '/request/identity';

/**
 * State that the server needs in a later call. The server seals it and the client carries it, so
 * the server stores nothing.
 */
const sealed = z.string().max(16_384);

/** A visit to a provider. The browser goes to `url`, and returns with `state` in its query. */
const visit = z.object({ url: z.url({ protocol: /^https?$/ }), state: z.string(), visit: sealed });
const comeBack = z.object({ visit: sealed, query: z.string().max(8192) });

export const signingKey = z.object({
  id: z.string().max(1024),
  certificates: z.array(bytes).min(1).max(8),
  algorithm: z.string().regex(/^[\d.]{1,64}$/),
});

export type Visit = z.infer<typeof visit>;

const maxBodyBytes = 32 * 1024;

/**
 * The endpoints for eID logins, wallets and remote signing. A caller starts each flow with a
 * mailbox attestation instead of a bearer token. The attestation tells the server the statement's
 * hash, but none of its text.
 */
export const IDENTITY_ENDPOINTS = {
  startLogin: {
    summary: 'Begin an eID login for the statement whose mailbox is attested',
    method: 'POST',
    path: '/eid/logins',
    caller: 'anyone',
    body: z.object({
      mailbox: compactJws,
      provider: z.string().max(64),
      case: id,
      caseKey: keyFingerprint,
    }),
    response: visit,
  },
  finishLogin: {
    summary: 'Exchange the provider’s answer for its token and the instance’s attestation',
    method: 'POST',
    path: '/eid/tokens',
    caller: 'anyone',
    body: comeBack,
    maxBodyBytes,
    response: z.object({
      attestation: compactJws,
      token: idToken,
      /** Whether the operator's settings say that this provider's `sub` claim is a pseudonym. */
      anonymousSubject: z.boolean(),
    }),
  },
  startWallet: {
    summary:
      'Ask a wallet for name and birth date, for the statement whose mailbox is attested. `url` is the link or the QR code',
    method: 'POST',
    path: '/wallet/requests',
    caller: 'anyone',
    body: z.object({
      mailbox: compactJws,
      case: id,
      caseKey: keyFingerprint,
      device: z.enum(['same', 'other']),
    }),
    response: visit.extend({ url: z.url({ protocol: /^(https?|[a-z\d-]*(vp|haip)[a-z\d-]*)$/ }) }),
  },
  finishWallet: {
    summary: 'The wallet’s presentation and the instance’s attestation, once it has answered',
    method: 'POST',
    path: '/wallet/presentations',
    caller: 'anyone',
    body: comeBack,
    maxBodyBytes,
    response: z.object({ proof: z.object({ attestation: compactJws, token: idToken }).optional() }),
  },
  readClientKeys: {
    summary: 'The public keys with which this instance signs for eID providers, and decrypts',
    method: 'GET',
    path: '/eid/keys',
    caller: 'anyone',
    response: z.object({
      keys: z.array(providerKey.and(z.object({ kid: z.string(), use: z.enum(['sig', 'enc']) }))),
    }),
  },
  startSigning: {
    summary: 'Begin a login at the remote signing service',
    method: 'POST',
    path: '/signing/logins',
    caller: 'anyone',
    body: z.object({ mailbox: compactJws }),
    response: visit,
  },
  listSigningKeys: {
    summary: 'Exchange the service’s answer for the person’s certificates',
    method: 'POST',
    path: '/signing/sessions',
    caller: 'anyone',
    body: comeBack,
    maxBodyBytes,
    response: z.object({ session: sealed, keys: z.array(signingKey) }),
  },
  authoriseSignature: {
    summary: 'Begin the person’s approval of one SHA-256 hash',
    method: 'POST',
    path: '/signing/approvals',
    caller: 'anyone',
    body: signingKey.omit({ certificates: true }).extend({ session: sealed, hash: digest }),
    maxBodyBytes,
    response: visit,
  },
  finishSignature: {
    summary: 'Exchange that approval for the signature',
    method: 'POST',
    path: '/signing/signatures',
    caller: 'anyone',
    body: comeBack,
    maxBodyBytes,
    response: z.object({ signature: bytes }),
  },
  readTrustedLists: {
    summary: 'The anchors that the operator imported from the EU trusted lists, if any',
    method: 'GET',
    path: '/lists',
    caller: 'anyone',
    response: trustedLists,
  },
} as const satisfies Record<string, Endpoint>;

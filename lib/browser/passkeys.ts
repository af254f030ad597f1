import {
  browserSupportsWebAuthn,
  startAuthentication,
  startRegistration,
} from '@simplewebauthn/browser';
import type { Approver } from '@/lib/client/person/request/send-request';
import type { UsedPasskey } from '@/lib/client/person/vault/vault';
import { randomBytes, toBase64Url } from '@/lib/core/bytes';
import { ensure, HandbackError } from '@/lib/core/errors';
import {
  PASSKEY_ALGORITHMS,
  type PasskeyAssertion,
  verifyNewPasskey,
} from '@/lib/core/identity/passkey';
import { PRF_INPUT, type SlotSecret } from '@/lib/core/vault/slot';

const extensions = { prf: { eval: { first: PRF_INPUT } } } as object;

const newChallenge = (): string => toBase64Url(randomBytes(32));

/**
 * Creates a passkey. `label` is shown in the person's password manager, and is sent to no server.
 */
export async function createPasskey(label: string): Promise<UsedPasskey> {
  const challenge = newChallenge();
  const response = await prompting(() =>
    startRegistration({
      optionsJSON: {
        challenge,
        rp: { name: 'Handback', id: location.hostname },
        // Random, so that a new passkey never overwrites one that opens an older vault.
        user: { id: toBase64Url(randomBytes(16)), name: label, displayName: label },
        pubKeyCredParams: PASSKEY_ALGORITHMS.map((alg) => ({ type: 'public-key', alg })),
        authenticatorSelection: {
          residentKey: 'required',
          requireResidentKey: true,
          userVerification: 'required',
        },
        attestation: 'none',
        extensions,
      },
    }),
  );
  const publicKey = await verifyNewPasskey(response, challenge, location.origin);
  // `secret` may be undefined: many authenticators give their PRF output only at the first
  // approval.
  return { id: response.id, publicKey, secret: secretOf(response.clientExtensionResults) };
}

/** Lets the person pick any of their passkeys for this site. */
export async function choosePasskey(): Promise<{ id: string; secret: SlotSecret }> {
  const { id, secret } = await assert(newChallenge());
  ensure(secret, 'passkey-no-prf');
  return { id, secret };
}

export const secretOfPasskey = async (id: string): Promise<SlotSecret | undefined> =>
  (await assert(newChallenge(), id)).secret;

/**
 * Returns an approver that signs with this passkey. `onUsed` receives the PRF output that came with
 * the approval, which may be one that the vault does not know yet.
 */
export const approverFor = (
  { id, publicKey }: UsedPasskey,
  onUsed: (used: UsedPasskey) => Promise<void>,
): Approver => ({
  publicKey,
  async approve(challenge) {
    const { assertion, secret } = await assert(challenge, id);
    await onUsed({ id, publicKey, secret });
    return assertion;
  },
});

async function assert(
  challenge: string,
  only?: string,
): Promise<{ id: string; assertion: PasskeyAssertion; secret?: SlotSecret }> {
  const { id, response, clientExtensionResults } = await prompting(() =>
    startAuthentication({
      optionsJSON: {
        challenge,
        rpId: location.hostname,
        allowCredentials: only ? [{ type: 'public-key', id: only }] : [],
        userVerification: 'required',
        extensions,
      },
    }),
  );
  const { clientDataJSON, authenticatorData, signature } = response;
  return {
    id,
    assertion: { clientDataJSON, authenticatorData, signature },
    secret: secretOf(clientExtensionResults),
  };
}

function secretOf(results: object): SlotSecret | undefined {
  // Some password managers give a plain array of numbers where the standard has a buffer.
  const first = (results as { prf?: { results?: { first?: ArrayBuffer } } }).prf?.results?.first;
  const secret = first && new Uint8Array(first);
  return secret?.length === 32 ? (secret as SlotSecret) : undefined;
}

/**
 * Runs a WebAuthn prompt and translates its errors. Browsers deliberately report a closed prompt, a
 * timeout and "no such passkey" as the same error.
 */
async function prompting<T>(ceremony: () => Promise<T>): Promise<T> {
  ensure(browserSupportsWebAuthn(), 'passkey-unsupported');
  try {
    return await ceremony();
  } catch (cause) {
    const declined =
      cause instanceof Error && ['NotAllowedError', 'AbortError'].includes(cause.name);
    throw new HandbackError(declined ? 'passkey-cancelled' : 'passkey-unsupported', {}, { cause });
  }
}

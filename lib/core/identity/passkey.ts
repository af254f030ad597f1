import {
  type RegistrationResponseJSON,
  verifyAuthenticationResponse,
  verifyRegistrationResponse,
} from '@simplewebauthn/server';
import * as z from 'zod';
import { fromBase64Url, fromHex, toBase64Url } from '../bytes';
import { ensure, failingAs } from '../errors';
import { derive } from '../keys/derive';
import type { HashedOutline } from '../request/outline';
import { base64Url } from '../schema';

/**
 * The three signed parts of an assertion, and nothing else. The browser returns the PRF output
 * beside them, and that must never leave the device.
 */
export const passkeyAssertion = z.strictObject({
  clientDataJSON: base64Url(2048),
  authenticatorData: base64Url(1024),
  signature: base64Url(1024),
});

export type PasskeyAssertion = z.infer<typeof passkeyAssertion>;

/** ES256 and RS256. Every authenticator supports one of them, and every browser can verify both. */
export const PASSKEY_ALGORITHMS = [-7, -257];

export const approvalChallenge = (statementHash: string): string =>
  toBase64Url(derive(fromHex(statementHash), 'proof/passkey'));

/** Checks a new passkey and returns its COSE public key. No server keeps a list of passkeys. */
export function verifyNewPasskey(
  response: RegistrationResponseJSON,
  challenge: string,
  origin: string,
): Promise<string> {
  return failingAs('passkey-invalid', async () => {
    const { registrationInfo } = await verifyRegistrationResponse({
      response,
      expectedChallenge: challenge,
      expectedOrigin: origin,
      expectedRPID: new URL(origin).hostname,
      supportedAlgorithmIDs: PASSKEY_ALGORITHMS,
    });
    ensure(registrationInfo, 'passkey-invalid');
    return toBase64Url(registrationInfo.credential.publicKey);
  });
}

/**
 * Verifies that the passkey named in the statement approved it, at the statement's origin. That
 * does not prove who owns the passkey, or what kind of device holds it.
 */
export function verifyApproval(
  assertion: PasskeyAssertion | undefined,
  { statement, hash }: HashedOutline,
): Promise<void> {
  return failingAs('passkey-invalid', async () => {
    ensure(assertion && statement.passkey, 'passkey-invalid');
    // The credential's id is not signed and would link a person's requests, so proofs leave it out.
    // The library requires an id, and gets this placeholder.
    const id = 'AA';
    const { verified } = await verifyAuthenticationResponse({
      response: {
        id,
        rawId: id,
        type: 'public-key',
        response: assertion,
        clientExtensionResults: {},
      },
      credential: { id, publicKey: fromBase64Url(statement.passkey.publicKey), counter: 0 },
      expectedChallenge: approvalChallenge(hash),
      expectedOrigin: statement.origin,
      expectedRPID: new URL(statement.origin).hostname,
      requireUserVerification: true,
    });
    // Most faults throw, but a bad signature only returns false.
    ensure(verified, 'passkey-invalid');
  });
}

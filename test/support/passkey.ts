import { createHash, generateKeyPairSync, sign } from 'node:crypto';
import { isoCBOR } from '@simplewebauthn/server/helpers';

const sha256 = (data) => createHash('sha256').update(data).digest();

/** An authenticator in software. The browser tests use Chromium's own. */
export function softPasskey(origin, { flags = 0b101 } = {}) {
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const { x, y } = publicKey.export({ format: 'jwk' });
  const point = (text) => new Uint8Array(Buffer.from(text, 'base64url'));
  const cose = new Map([
    [1, 2],
    [3, -7],
    [-1, 1],
    [-2, point(x)],
    [-3, point(y)],
  ]);
  return {
    publicKey: Buffer.from(isoCBOR.encode(cose)).toString('base64url'),
    async approve(challenge) {
      const clientData = Buffer.from(JSON.stringify({ type: 'webauthn.get', challenge, origin }));
      const authenticatorData = Buffer.concat([
        sha256(new URL(origin).hostname),
        Buffer.of(flags, 0, 0, 0, 0),
      ]);
      return {
        clientDataJSON: clientData.toString('base64url'),
        authenticatorData: authenticatorData.toString('base64url'),
        signature: sign(
          'sha256',
          Buffer.concat([authenticatorData, sha256(clientData)]),
          privateKey,
        ).toString('base64url'),
      };
    },
  };
}

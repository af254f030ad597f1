import { createHash } from 'node:crypto';
import { type JWK, SignJWT } from 'jose';
import { TOKEN_ALGORITHMS } from '@/lib/core/identity/id-token';
import { PID_CLAIMS } from '@/lib/core/identity/pid';
import type { WalletSettings } from '../settings/wallet';

// Builds the request to an identity wallet. It follows OpenID for Verifiable Presentations 1.0, as
// restricted by the High Assurance Interoperability Profile.

export const WALLET_PATH = '/wallet';
export const QUERY_ID = 'pid';
export const ENCRYPTION = { alg: 'ECDH-ES', enc: ['A128GCM', 'A256GCM'] };

export const clientIdOf = ({ chain: [leaf = new Uint8Array()] }: WalletSettings): string =>
  `x509_hash:${createHash('sha256').update(leaf).digest('base64url')}`;

interface Asking {
  /** Where the wallet fetches the request, and posts its answer. */
  readonly address: string;
  readonly nonce: string;
  readonly state: string;
  /** A single-use key to which the wallet encrypts its answer. */
  readonly publicKey: JWK;
  readonly now: Date;
  readonly expiresAt: Date;
}

export const signedRequest = (
  wallet: WalletSettings,
  { address, nonce, state, publicKey, now, expiresAt }: Asking,
): Promise<string> =>
  new SignJWT({
    client_id: clientIdOf(wallet),
    response_type: 'vp_token',
    response_mode: 'direct_post.jwt',
    response_uri: address,
    nonce,
    state,
    dcql_query: {
      credentials: [
        {
          id: QUERY_ID,
          format: 'dc+sd-jwt',
          meta: { vct_values: wallet.types },
          claims: Object.values(PID_CLAIMS).map((path) => ({ path })),
        },
      ],
    },
    client_metadata: {
      jwks: { keys: [{ ...publicKey, kid: state, use: 'enc', alg: ENCRYPTION.alg }] },
      encrypted_response_enc_values_supported: ENCRYPTION.enc,
      vp_formats_supported: {
        'dc+sd-jwt': {
          'sd-jwt_alg_values': TOKEN_ALGORITHMS,
          'kb-jwt_alg_values': TOKEN_ALGORITHMS,
        },
      },
    },
  })
    .setProtectedHeader({
      alg: 'ES256',
      typ: 'oauth-authz-req+jwt',
      x5c: wallet.chain.map((der) => Buffer.from(der).toString('base64')),
    })
    // The audience that the specification prescribes when the wallet's identifier is not known.
    .setAudience('https://self-issued.me/v2')
    .setIssuedAt(now)
    .setExpirationTime(expiresAt)
    .sign(wallet.key);

export const linkTo = (wallet: WalletSettings, address: string): string =>
  `${wallet.link}?${new URLSearchParams({ client_id: clientIdOf(wallet), request_uri: address }).toString()}`;

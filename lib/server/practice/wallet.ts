import { KeyObject } from 'node:crypto';
import { CompactEncrypt, decodeJwt, importJWK } from 'jose';
import * as z from 'zod';
import { fromUtf8, readUpTo } from '@/lib/core/bytes';
import { publicJwk } from '@/lib/core/keys/instance-key';
import { encodeJson } from '@/lib/core/schema';
import { derOf } from '@/lib/core/signature/certificate';
import { newCertificate } from '@/lib/core/signature/new-certificate';
import { acceptedTags, firstLanguage } from '@/lib/core/text/language';
import type { Clock } from '@/lib/core/time';
import messages from '@/messages/en/practice-eid.json' with { type: 'json' };
import { PID_TYPES, type WalletSettings } from '../settings/wallet';
import { QUERY_ID, WALLET_PATH } from '../wallet/request';
import { loginPage, walletNote } from './login-page';
import { issuePid, present } from './pid';

export const PRACTICE_WALLET_PATH = '/practice/wallet';

export interface PracticeWallet {
  readonly settings: WalletSettings;
  handle(request: Request): Promise<Response>;
}

const asked = z.object({
  client_id: z.string(),
  nonce: z.string(),
  state: z.string(),
  dcql_query: z.object({
    credentials: z.tuple([
      z.object({ claims: z.array(z.object({ path: z.tuple([z.string()]) })) }),
    ]),
  }),
  client_metadata: z.object({ jwks: z.object({ keys: z.tuple([publicJwk]) }) }),
});

const html = (page: string, status = 200): Response =>
  new Response(page, { status, headers: { 'Content-Type': 'text/html; charset=utf-8' } });

/**
 * The identity wallet of try-out mode: a web page that speaks the real protocol, and presents a PID
 * for whatever name is typed in. Its issuer's keys are new at each start.
 */
export async function practiceWallet(origin: string, now: Clock): Promise<PracticeWallet> {
  const root = await newCertificate('Handback practice PID root', now(), { isAuthority: true });
  const issuer = await newCertificate('Handback practice PID issuer', now(), { issuer: root });
  const access = await newCertificate('Handback practice instance', now(), { issuer: root });

  async function answerTo(
    request: z.infer<typeof asked>,
    typed: URLSearchParams,
  ): Promise<Record<string, string>> {
    const { client_id: aud, nonce, state } = request;
    if (typed.has('cancel')) return { error: 'access_denied', state };
    const claims = {
      given_name: typed.get('given'),
      family_name: typed.get('family'),
      birthdate: typed.get('born'),
      personal_administrative_number: 'PRACTICE-0000-0000',
    };
    const names = request.dcql_query.credentials[0].claims.flatMap(({ path }) => path);
    const shown = await present(await issuePid(issuer, claims, now()), names, {
      nonce,
      aud,
      now: now(),
    });
    const response = await new CompactEncrypt(
      encodeJson({ state, vp_token: { [QUERY_ID]: [shown] } }),
    )
      .setProtectedHeader({ alg: 'ECDH-ES', enc: 'A128GCM', kid: state })
      .encrypt(await importJWK(request.client_metadata.jwks.keys[0], 'ECDH-ES'));
    return { response };
  }

  return {
    settings: {
      chain: [derOf(access.certificate)],
      key: KeyObject.from(access.privateKey),
      issuers: [
        { name: messages.wallet.name, level: 'high', certificate: derOf(root.certificate) },
      ],
      types: PID_TYPES,
      link: origin + PRACTICE_WALLET_PATH,
      qr: true,
    },
    async handle(call) {
      const language = firstLanguage(...acceptedTags(call.headers.get('Accept-Language') ?? ''));
      // Take only the id from `request_uri`, so that a crafted link cannot make it call another
      // host.
      const id =
        /\/(\w{20})$/.exec(new URL(call.url).searchParams.get('request_uri') ?? '')?.[1] ?? '';
      const address = `${origin}${WALLET_PATH}/${id}`;
      const fetched = await fetch(address, { redirect: 'manual' });
      const jwt = await fetched.text();
      if (!fetched.ok) return html(await walletNote(language, 'over'), 404);
      if (call.method !== 'POST') return html(await loginPage(language, 'wallet'));

      const typed = new URLSearchParams(
        fromUtf8(await readUpTo(call.body, 16_384, () => new RangeError('The form is too long'))),
      );
      const body = new URLSearchParams(await answerTo(asked.parse(decodeJwt(jwt)), typed));
      const { redirect_uri: back } = (await (
        await fetch(address, { method: 'POST', body })
      ).json()) as { redirect_uri?: string };
      return back
        ? new Response(null, { status: 303, headers: { Location: back } })
        : html(await walletNote(language, 'done'));
    },
  };
}

import { errorText } from '@/lib/core/error-text';
import type { ErrorCode, HandbackError } from '@/lib/core/errors';

/**
 * The error codes of each HTTP status. Any other code gets 422, which means that the call was
 * understood but failed a check.
 */
const STATUSES: Record<number, ErrorCode[]> = {
  400: ['request-invalid', 'upload-corrupted'],
  401: ['mailbox-unconfirmed', 'answer-code-required', 'keeper-code-required', 'token-revoked'],
  403: [
    'token-invalid',
    'token-upload-only',
    'token-other-mailbox',
    'contact-key-wrong',
    'code-wrong',
    'transfer-not-accepted',
    'address-blocked',
  ],
  404: [
    'not-found',
    'case-unknown',
    'slot-unknown',
    'vault-unknown',
    'inbox-unknown',
    'delivery-unknown',
    'segment-missing',
  ],
  405: ['method-not-allowed'],
  409: [
    'conflict',
    'unsupported',
    'case-exists',
    'case-withdrawn',
    'answer-outdated',
    'case-full',
    'case-frozen',
    'case-storage-full',
    'too-many-tokens',
    'not-sent',
    'transfer-decided',
    'delivery-committed',
    'delivery-incomplete',
  ],
  410: ['case-deleted'],
  411: ['length-required'],
  413: ['body-too-large', 'delivery-too-large'],
  429: [
    'too-many-codes',
    'too-many-attempts',
    'too-many-requests',
    'too-many-messages',
    'too-many-faulty-letters',
    'too-many-repeats',
    'recipient-busy',
    'too-many-vaults',
    'too-many-new-tokens',
    'too-many-answers',
    'too-many-notes',
    'too-many-lookups',
    'too-many-visits',
    'too-many-transfers',
    'domain-busy',
    'service-busy',
    'too-many-bytes',
  ],
  500: ['internal', 'lists-damaged'],
  502: ['header-unavailable', 'eid-failed', 'remote-failed', 'dns-failed'],
  503: ['database-unavailable', 'storage-unavailable'],
  507: ['storage-full'],
};

export function refusal(error: HandbackError): Response {
  const { code, details } = error;
  const status = Number(
    Object.entries(STATUSES).find(([, codes]) => codes.includes(code))?.[0] ?? 422,
  );
  const headers = new Headers();
  if (status === 401) headers.set('WWW-Authenticate', 'Bearer');
  if (status === 429) headers.set('Retry-After', String(Number(details.minutes) * 60));
  return Response.json(
    { error: { code, message: errorText(error), details } },
    { status, headers },
  );
}

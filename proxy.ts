import { type NextRequest, NextResponse } from 'next/server';
import { repairedLinkPath } from '@/lib/core/keys/link-repair';
import { currentInstance } from '@/lib/server/current-instance';

export function proxy(request: NextRequest): NextResponse {
  const { origin } = currentInstance().context.config;
  const repaired = repairedLinkPath(request.nextUrl.pathname);
  if (repaired)
    return NextResponse.redirect(origin + repaired, { headers: { 'Cache-Control': 'no-store' } });

  const policy = contentSecurityPolicy(btoa(crypto.randomUUID()));
  // Next.js reads the nonce from the request's copy of the header, and puts it on its scripts.
  const headers = new Headers(request.headers);
  headers.set('Content-Security-Policy', policy);
  const response = NextResponse.next({ request: { headers } });
  response.headers.set('Content-Security-Policy', policy);
  if (origin.startsWith('https:'))
    response.headers.set('Strict-Transport-Security', 'max-age=31536000');
  return response;
}

/**
 * Under `npm run dev`, React rebuilds stack traces with `eval`, and the error overlay of Next.js has
 * inline styles. A build replaces `NODE_ENV` by a constant, so no setting turns this on in production.
 */
const inDevelopment = (source: string): string =>
  process.env.NODE_ENV === 'development' ? ` ${source}` : '';

const contentSecurityPolicy = (nonce: string): string =>
  [
    "default-src 'none'",
    `script-src 'nonce-${nonce}' 'strict-dynamic'${inDevelopment("'unsafe-eval'")}`,
    "worker-src 'self'",
    `style-src 'self'${inDevelopment("'unsafe-inline'")}`,
    // The viewer shows a delivered picture from a `data:` address.
    "img-src 'self' data:",
    "font-src 'self'",
    "connect-src 'self'",
    "form-action 'self'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join('; ');

// This matches pages only. Next.js silently cuts the body of a matched request at 10 MB, so the
// address of an upload must never match.
export const config = { matcher: '/((?!api/|wallet/|practice/|fonts/|offline/|_next/static/).*)' };

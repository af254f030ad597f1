import type { NextConfig } from 'next';
import createNextIntlPlugin from 'next-intl/plugin';

/** On every response. Pages also get a content security policy, from `proxy.ts`. */
const HEADERS = {
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'X-Frame-Options': 'DENY',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Permissions-Policy': 'camera=(), microphone=(), geolocation=()',
};

const config: NextConfig = {
  output: 'standalone',
  outputFileTracingRoot: import.meta.dirname,
  poweredByHeader: false,
  images: { unoptimized: true },
  // `npm run check` does this. A first start should not wait for it.
  typescript: { ignoreBuildErrors: true },
  headers: () => [
    { source: '/:path*', headers: Object.entries(HEADERS).map(([key, value]) => ({ key, value })) },
  ],
};

export default createNextIntlPlugin('./app/i18n.ts')(config);

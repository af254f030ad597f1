import type { NextConfig } from 'next';
import createNextIntlPlugin from 'next-intl/plugin';
import { SECURITY_HEADERS } from './lib/server/http/headers';

const config: NextConfig = {
  output: 'standalone',
  outputFileTracingRoot: import.meta.dirname,
  poweredByHeader: false,
  // A page's code is loaded by its first visit, so that a restart answers sooner.
  experimental: { preloadEntriesOnStart: false },
  images: { unoptimized: true },
  // `npm run check` does this. A first start should not wait for it.
  typescript: { ignoreBuildErrors: true },
  headers: () => [
    {
      source: '/:path*',
      headers: Object.entries(SECURITY_HEADERS).map(([key, value]) => ({ key, value })),
    },
  ],
};

export default createNextIntlPlugin('./app/i18n.ts')(config);

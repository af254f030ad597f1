import type { NextConfig } from 'next';
import createNextIntlPlugin from 'next-intl/plugin';
import { SECURITY_HEADERS } from './lib/server/http/headers';

const config: NextConfig = {
  output: 'standalone',
  outputFileTracingRoot: import.meta.dirname,
  poweredByHeader: false,
  // The build reads the source maps to list the bundled packages' licences. It does not ship them.
  productionBrowserSourceMaps: true,
  // Next.js would otherwise write instructions for coding agents into the checkout.
  agentRules: false,
  // In development, pages look as they do in production, and each effect runs once as it does there.
  devIndicators: false,
  reactStrictMode: false,
  // Open pages poll every few seconds, and a line for each request would bury the errors.
  logging: { incomingRequests: false },
  experimental: {
    // A page's code is loaded on its first visit, so that the server answers sooner after a restart.
    preloadEntriesOnStart: false,
    // With this off, source maps name the files in node_modules, and not what those were made from.
    turbopackInputSourceMaps: false,
    // Next.js would otherwise ask an outside host for advisories, at each build and in development.
    agentUpgrade: false,
    mcpServer: false,
  },
  images: { unoptimized: true },
  // `npm run check` checks the types, so that the first `npm start` does not have to wait for that.
  typescript: { ignoreBuildErrors: true },
  headers: () => [
    {
      source: '/:path*',
      headers: Object.entries(SECURITY_HEADERS).map(([key, value]) => ({ key, value })),
    },
  ],
};

export default createNextIntlPlugin('./app/i18n.ts')(config);

import { Api } from '@/lib/client/transport/api';
import { ensure, failingAs } from '@/lib/core/errors';
import { cachedFonts } from '@/lib/core/pdf/font-files';

/** Returns a client for the API of the instance that served this page. */
export function pageApi(): Api {
  ensure(isSecureContext && 'canParse' in URL, 'browser-unsupported');
  return new Api(location.origin);
}

export const pageFonts = cachedFonts((name) =>
  failingAs('network', async () => {
    const response = await fetch(`/fonts/${name}.ttf`);
    ensure(response.ok, 'network');
    return new Uint8Array(await response.arrayBuffer());
  }),
);

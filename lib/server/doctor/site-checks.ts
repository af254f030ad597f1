import * as z from 'zod';
import { API_ROOT } from '@/lib/core/api/endpoints';
import { instanceDescription } from '@/lib/core/api/instance';
import { DIRECTORY_PATH } from '@/lib/core/directory/company';
import { SECOND } from '@/lib/core/time';
import type { Dns } from '../system/dns';
import { type CheckResult, fail, pass, unconfirmed } from './diagnosis';

/**
 * The headers that Chromium sends. A proxy compresses only for a client that asks, so plainer
 * headers would hide faults in its compression.
 */
const BROWSER_HEADERS = {
  'User-Agent':
    'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36',
  // Without zstd, which Node 20 cannot decode.
  'Accept-Encoding': 'gzip, deflate, br',
  'Accept-Language': 'en',
};

const TIMEOUT = 15 * SECOND;

class Fault extends Error {}

const get = (url: URL): Promise<Response> =>
  fetch(url, {
    headers: BROWSER_HEADERS,
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT),
  });

/** Returns the decoded body. Throws a `Fault` unless it is a 200 with text of the given type. */
async function textOf(response: Response, type: RegExp): Promise<string> {
  const { status, url, headers } = response;
  const found = headers.get('Content-Type') ?? 'no type';
  if (status !== 200) throw new Fault(`${url} answers with status ${status}.`);
  if (!type.test(found)) throw new Fault(`${url} comes as ${found}.`);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(await response.arrayBuffer());
  } catch {
    throw new Fault(`${url} is no text once it is decoded. It may be compressed twice.`);
  }
}

async function jsonOf<T>(url: URL, schema: z.ZodType<T>): Promise<T> {
  const text = await textOf(await get(url), /json/);
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    throw new Fault(`${url} is not what Handback serves there.`);
  }
}

/**
 * Loads the wizard with its scripts and styles, the API and the directory from the instance's
 * public address, as a browser would.
 */
export async function checkSite(
  dns: Dns,
  origin: string,
  fingerprint?: string,
): Promise<CheckResult> {
  const at = (path: string): URL => new URL(path, origin);
  const { hostname } = at('/');
  if (hostname !== 'localhost' && (await dns.addresses(hostname)).length === 0)
    return unconfirmed(`${hostname} has no address in DNS, so no browser can reach it yet.`);
  let page: Response;
  try {
    page = await get(at('/request'));
  } catch (error) {
    const { code = 'no answer' } = ((error as Error).cause ?? {}) as NodeJS.ErrnoException;
    return /CERT|TLS|SSL|VERIFY/.test(code)
      ? fail(`A browser would refuse the certificate of ${origin} (${code}).`)
      : unconfirmed(`${origin} cannot be reached from here (${code}). Check again while it runs.`);
  }

  try {
    const html = await textOf(page, /html/);
    if (!page.headers.has('Content-Security-Policy'))
      throw new Fault(`${page.url} comes without its content security policy.`);
    const assets = new Set(html.match(/(?<=")\/_next\/static\/[^"\\]+\.(?:js|css)(?=")/g));
    if (assets.size === 0) throw new Fault(`${page.url} is not Handback’s page.`);
    for (const path of assets) await textOf(await get(at(path)), /javascript|css/);

    const served = await jsonOf(at(`${API_ROOT}/instance`), instanceDescription);
    if (served.origin !== origin || served.fingerprint !== (fingerprint ?? served.fingerprint))
      throw new Fault(`${origin} is served by an instance with other settings or keys.`);
    const { companies } = await jsonOf(
      at(DIRECTORY_PATH),
      z.object({ companies: z.array(z.unknown()) }),
    );
    return pass(
      `${origin} gives a browser the wizard, its ${assets.size} scripts and styles, the API and ${companies.length} companies.`,
    );
  } catch (error) {
    if (error instanceof Fault) return fail(error.message);
    throw error;
  }
}

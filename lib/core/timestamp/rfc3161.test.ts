import { describe, expect, onTestFinished, test } from 'vitest';
import { startAuthority } from '@/test/support/authority';
import { lacks } from '@/test/support/tools';
import { readTrust } from '../verify/trust';
import { isByTrustedAuthority, requestToken, verifyToken } from './rfc3161';

const DIGEST = 'ab'.repeat(32);

async function started(options) {
  const authority = await startAuthority(options);
  onTestFinished(authority.close);
  return authority;
}
const anchors = async (authority, name) => (await readTrust(authority.pem(name))).authorities;

describe.skipIf(lacks('openssl'))('tokens from openssl ts', () => {
  test.each([
    {},
    { key: 'rsa', certId: 'sha1' },
    { key: 'rsa', digest: 'sha512', certId: 'sha384' },
    { digest: 'sha384' },
  ])('verify with %j', async (options) => {
    const authority = await started(options);
    const token = await verifyToken(await requestToken(authority.url, DIGEST, fetch), DIGEST);
    expect(token.authority).toBe('Test-signer');
    expect(Math.abs(Date.parse(token.time) - Date.now())).toBeLessThan(600_000);
    for (const name of ['root', 'issuer', 'signer'])
      expect(await isByTrustedAuthority(token, await anchors(authority, name)), name).toBe(true);
  });

  test('are not trusted under another root of the same name, nor through an issuer that is no CA', async () => {
    const [authority, twin] = [await started(), await started({ issuer: 'leaf' })];
    expect(
      await isByTrustedAuthority(
        await verifyToken(authority.stamp(DIGEST), DIGEST),
        await anchors(twin),
      ),
    ).toBe(false);
    expect(
      await isByTrustedAuthority(
        await verifyToken(twin.stamp(DIGEST), DIGEST),
        await anchors(twin),
      ),
    ).toBe(false);
  });

  test('are refused from a certificate without the timeStamping usage', async () => {
    const authority = await started();
    await verifyToken(authority.stampAs('stamping', DIGEST), DIGEST);
    for (const usage of ['leaf', 'mail'])
      await expect(verifyToken(authority.stampAs(usage, DIGEST), DIGEST)).rejects.toThrow(
        'tsr-usage',
      );
  });

  test('are not taken when they answer an earlier query', async () => {
    const old = (await started()).stamp(DIGEST);
    await expect(requestToken('', DIGEST, async () => new Response(old))).rejects.toThrow(
      'tsr-for-other-file',
    );
  });
});

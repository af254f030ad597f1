import { expect, test } from 'vitest';
import { toHex } from '../bytes';
import { stampDigest, upgradeProof } from './calendar';
import { encodeStamp } from './codec';
import { attestationsOf, stampOf } from './proof';

const DIGEST = 'ab'.repeat(32);

const promising = (uri, message) =>
  new Response(encodeStamp({ ...stampOf(message), attestations: [{ kind: 'pending', uri }] }));

test('one answer is enough, and the calendars never see the digest', async () => {
  const seen = [];
  const replies = {
    'https://up.example/digest': (body) => promising('https://up.example', body),
    'https://garbled.example/digest': () => new Response('<html>'),
    'https://huge.example/digest': () => new Response(new Uint8Array(10_001)),
  };
  const fetch = async (url, { body }) => (seen.push(toHex(body)), replies[url](body));
  const urls = ['up', 'garbled', 'huge', 'down'].map((name) => `https://${name}.example`);
  expect(attestationsOf((await stampDigest(DIGEST, { urls, fetch })).root)).toHaveLength(1);
  expect(seen).not.toContain(DIGEST);
  await expect(stampDigest(DIGEST, { urls: urls.slice(1), fetch })).rejects.toThrow(
    'calendars-unreachable',
  );
});

test('an upgrade follows only a configured or well-known calendar', async () => {
  const uris = [
    'https://ours.example',
    'https://alice.btc.calendar.opentimestamps.org',
    'https://stranger.example',
    'https://a.calendar.opentimestamps.org.stranger.example',
  ];
  const root = {
    ...stampOf(new Uint8Array(32)),
    attestations: uris.map((uri) => ({ kind: 'pending', uri })),
  };
  const asked = [];
  const fetch = async (url) => (asked.push(new URL(url).origin), new Response('', { status: 404 }));
  await upgradeProof({ root }, { urls: [uris[0]], fetch });
  expect(asked).toEqual(uris.slice(0, 2));
});
